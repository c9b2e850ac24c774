"""Sending messages, and marking them read."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select, update

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import MAX_ID, Blankable, Id, Input, Text
from shop.market.chat import events, limits, telling
from shop.market.chat.blocking import require_reachable
from shop.market.chat.models import Conversation, EventKind, Message
from shop.market.chat.reading import conversation_of

MessageText = Annotated[str, Text(limits.LONGEST_MESSAGE, multiline=True)]
ClientId = Annotated[
    Annotated[str, Text(64)] | None,
    Blankable,
    Field(description="Your own name for the message. Sending it again makes no second one."),
]


class NewMessage(Input):
    message_text: MessageText
    client_id: ClientId = None


class ReadMark(Input):
    up_to: Id | None = Field(None, description="The last message seen. Without it, all of them.")


@atomic
def send(sender: Customer, conversation_id: int, given: NewMessage) -> Message:
    conversation = conversation_of(sender.id, conversation_id)
    recipient = events.lock_people(conversation.customer_ids)[conversation.other_id(sender.id)]
    if already := _sent_before(sender, conversation, given):
        return already
    require_reachable(sender, recipient)
    limits.allow_message(sender.id)
    message = Message(
        conversation=conversation,
        sender_id=sender.id,
        recipient_id=recipient.id,
        text=given.message_text,
        client_id=given.client_id,
    )
    db.session.add(message)
    db.session.flush()
    conversation.last_message_id, conversation.active_at = message.id, message.created_at
    events.record(EventKind.MESSAGE, message)
    telling.tell_recipient(message)
    return message


def _sent_before(sender: Customer, conversation: Conversation, given: NewMessage) -> Message | None:
    if given.client_id is None:
        return None
    named = select(Message).filter_by(sender_id=sender.id, client_id=given.client_id)
    message = db.session.scalar(named)
    if message and (message.conversation_id, message.text) != (conversation.id, given.message_text):
        raise Conflict("client_id_used", _("That client_id belongs to a different message."))
    return message


def mark_read(reader: Customer, conversation_id: int, up_to: int | None = None) -> None:
    conversation = conversation_of(reader.id, conversation_id)
    if _last_unread(reader, conversation, up_to):  # Most looks find none, and need no lock.
        _mark_read(reader, conversation, up_to)


@atomic
def _mark_read(reader: Customer, conversation: Conversation, up_to: int | None) -> None:
    events.lock_people(conversation.customer_ids)
    if last := _last_unread(reader, conversation, up_to):
        seen = update(Message).filter_by(conversation_id=conversation.id)
        seen = seen.where(Message.unread_by(reader.id), Message.id <= last.id)
        rows_changed(seen.values(read_at=clock.now()))
        events.record(EventKind.READ, last)
        telling.settle_notices(reader, conversation)


def _last_unread(reader: Customer, conversation: Conversation, up_to: int | None) -> Message | None:
    unread = select(Message).filter_by(conversation_id=conversation.id)
    unread = unread.where(Message.unread_by(reader.id), Message.id <= (up_to or MAX_ID))
    return db.session.scalar(unread.order_by(Message.id.desc()).limit(1))
