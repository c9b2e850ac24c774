"""A customer's own conversations. To anyone else they do not exist."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Annotated, cast

from pydantic import Field, PlainValidator, WithJsonSchema
from sqlalchemy import Select, func, select
from sqlalchemy.orm import joinedload

from shop.accounts.models import Customer
from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.inputs import MAX_ID, Input, Whole
from shop.core.paging import Page, Paging, paginate
from shop.market.chat.models import Block, Conversation, Message, Party
from shop.market.names import public_name
from shop.market.sellers.models import Seller


class ConversationMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("conversation_not_found", _("Conversation not found"))


class MessageMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("message_not_found", _("Message not found"))


def _id_or_moment(value: object) -> int | datetime:
    text = str(value)
    try:
        if text.isdecimal():
            return min(int(text), MAX_ID)
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError(
            _("Give a message's id, or a time such as 2026-02-26T22:45:00Z.")
        ) from None


IdOrMoment = Annotated[
    int | datetime,
    PlainValidator(_id_or_moment),
    WithJsonSchema({"type": ["integer", "string"], "examples": [120]}),
]


class HistoryQuery(Input):
    before: IdOrMoment | None = Field(
        None, description="A message's id, or a time. Page by id: messages can share a second."
    )
    after: Annotated[int, Whole(0, MAX_ID)] | None = Field(
        None, description="The last reply's `cursor`, to get only what is new."
    )
    limit: Annotated[int, Whole(1, 100)] = 50


@dataclass(frozen=True)
class History:
    messages: Sequence[Message]  # Oldest first.
    has_more: bool  # Newer ones if `after` was given, and otherwise older.
    cursor: int


@dataclass(frozen=True)
class Marks:
    """What can change about messages that a client already has."""

    read_up_to: int
    hidden_ids: Sequence[int]


@dataclass(frozen=True)
class Thread:
    """A conversation, from one side."""

    conversation: Conversation
    other_party: Party
    last_message: Message | None
    unread_count: int
    blocked_by_me: bool
    can_send: bool


def conversation_of(customer_id: int, conversation_id: int) -> Conversation:
    theirs = select(Conversation).where(Conversation.involves(customer_id))
    if conversation := db.session.scalar(theirs.filter_by(id=conversation_id)):
        return conversation
    raise ConversationMissing


def thread_of(customer: Customer, conversation_id: int) -> Thread:
    if found := db.session.scalar(_with_people(customer).filter_by(id=conversation_id)):
        return _as_threads(customer, [found])[0]
    raise ConversationMissing


def threads_of(customer: Customer, paging: Paging) -> Page[Thread]:
    """The latest first. A seller is not shown one that a buyer opened and left empty."""
    is_begun = Conversation.last_message_id.is_not(None) | Conversation.offer_id.is_not(None)
    shown = _with_people(customer).where(is_begun | (Conversation.buyer_id == customer.id))
    page = paginate(shown.order_by(Conversation.active_at.desc(), Conversation.id.desc()), paging)
    return replace(cast("Page[Thread]", page), items=_as_threads(customer, page.items))


def unread_total(customer: Customer) -> int:
    return db.session.scalar(select(func.count()).where(Message.unread_by(customer.id))) or 0


def received_message(customer: Customer, message_id: int) -> Message:
    received = select(Message).filter_by(id=message_id, recipient_id=customer.id)
    if message := db.session.scalar(received):
        return message
    raise MessageMissing


def history(conversation: Conversation, wanted: HistoryQuery) -> History:
    query = select(Message).filter_by(conversation_id=conversation.id).limit(wanted.limit + 1)
    if isinstance(wanted.before, datetime):
        query = query.where(Message.created_at < wanted.before)
    elif wanted.before is not None:
        query = query.where(Message.id < wanted.before)
    if wanted.after is None:
        query = query.order_by(Message.id.desc())
    else:
        query = query.where(Message.id > wanted.after).order_by(Message.id)
    found = db.session.scalars(query).all()
    messages = sorted(found[: wanted.limit], key=lambda message: message.id)
    cursor = messages[-1].id if messages else wanted.after or 0
    return History(messages, len(found) > wanted.limit, cursor)


def marks_for(customer: Customer, conversation: Conversation) -> Marks:
    ids = select(Message.id).filter_by(conversation_id=conversation.id)
    read = ids.filter_by(sender_id=customer.id).where(Message.read_at.is_not(None))
    hidden = ids.where(Message.hidden_at.is_not(None)).order_by(Message.id)
    last_read = db.session.scalar(read.order_by(Message.id.desc()).limit(1))
    return Marks(last_read or 0, db.session.scalars(hidden).all())


def _with_people(customer: Customer) -> Select[Conversation]:
    seller = joinedload(Conversation.seller).joinedload(Seller.customer)
    theirs = select(Conversation).where(Conversation.involves(customer.id))
    return theirs.options(joinedload(Conversation.buyer), seller)


def _as_seen(conversation: Conversation, customer_id: int) -> Party:
    """Any seller can make an offer, so it shows no more of the buyer than the request did."""
    if conversation.offer_id and customer_id == conversation.buyer_id:
        return Party(customer_id, public_name(conversation.buyer), "", None)
    return conversation.party(customer_id)


def _as_threads(customer: Customer, conversations: Sequence[Conversation]) -> list[Thread]:
    latest = select(Message).where(Message.id.in_(each.last_message_id for each in conversations))
    last_messages = {message.conversation_id: message for message in db.session.scalars(latest)}
    counts = select(Message.conversation_id, func.count()).where(Message.unread_by(customer.id))
    unread = dict(db.session.execute(counts.group_by(Message.conversation_id)).all())
    either_way = (Block.blocker_id == customer.id) | (Block.blocked_id == customer.id)
    pairs = select(Block.blocker_id, Block.blocked_id).where(either_way)
    blocks = set(map(tuple, db.session.execute(pairs)))

    def as_thread(conversation: Conversation) -> Thread:
        other_id = conversation.other_id(customer.id)
        by_me, by_them = (customer.id, other_id) in blocks, (other_id, customer.id) in blocks
        are_active = conversation.buyer.is_active and conversation.seller.customer.is_active
        return Thread(
            conversation,
            _as_seen(conversation, other_id),
            last_messages.get(conversation.id),
            unread.get(conversation.id, 0),
            blocked_by_me=by_me,
            can_send=are_active and not by_me and not by_them,
        )

    return [as_thread(each) for each in conversations]
