"""What staff can do with other people's messages. Each look is recorded, with its reason."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import joinedload

from shop.core import clock
from shop.core.database import atomic, db
from shop.core.hooks import Hook
from shop.core.inputs import Id, Input, Text
from shop.core.paging import Page, Paging, paginate_by_id
from shop.market.chat import events, telling
from shop.market.chat.models import Conversation, EventKind, Message
from shop.market.chat.reading import (
    ConversationMissing,
    History,
    HistoryQuery,
    MessageMissing,
    history,
)
from shop.market.sellers.models import Seller
from shop.staff.audit import audit
from shop.staff.models import Staff

# By whom, which, and why.
message_hidden: Hook[[Staff, Message, str], None] = Hook()


class Justification(Input):
    reason: Annotated[str, Text(500, multiline=True)]


class Inspection(HistoryQuery, Justification):
    pass


class ConversationSearch(Paging):
    customer_id: Id | None = Field(None, description="As the buyer or as the seller.")
    listing_id: Id | None = None
    offer_id: Id | None = None


def search_conversations(search: ConversationSearch) -> Page[Conversation]:
    """Who wrote to whom and about what, the latest first. The words need `inspect`."""
    query = select(Conversation).where(Conversation.last_message_id.is_not(None))
    if search.customer_id:
        query = query.where(Conversation.involves(search.customer_id))
    query = query.filter_by(
        **search.model_dump(include={"listing_id", "offer_id"}, exclude_none=True)
    )
    latest = query.order_by(Conversation.active_at.desc(), Conversation.id.desc())
    seller = joinedload(Conversation.seller).joinedload(Seller.customer)
    return paginate_by_id(latest, search, joinedload(Conversation.buyer), seller)


def get_conversation(conversation_id: int) -> Conversation:
    if conversation := db.session.get(Conversation, conversation_id):
        return conversation
    raise ConversationMissing


def get_message(message_id: int) -> Message:
    if message := db.session.get(Message, message_id):
        return message
    raise MessageMissing


def inspect(staff: Staff, conversation_id: int, given: Inspection) -> History:
    """The record is committed before a word is read. Nothing is marked as read."""
    conversation = get_conversation(conversation_id)
    _record_inspection(staff, conversation, given.reason)
    return history(conversation, given)


@atomic
def _record_inspection(staff: Staff, conversation: Conversation, reason: str) -> None:
    label = f"Conversation {conversation.id}"
    audit(staff, "conversation.read", conversation.id, label, after={"reason": reason})


@atomic
def hide_message(staff: Staff, message_id: int, reason: str) -> Message:
    """Both people see that it was removed. Its words stay, for staff."""
    message = get_message(message_id)
    events.lock_people((message.sender_id, message.recipient_id))
    db.session.refresh(message)
    if not message.is_hidden:
        message.hidden_at, conversation = clock.now(), message.conversation
        events.record(EventKind.HIDDEN, message)
        telling.withdraw_previews(message.recipient_id, conversation)
        audit(
            staff, "message.hidden", message.id, f"Message {message.id}", after={"reason": reason}
        )
        message_hidden(staff, message, reason)
    return message
