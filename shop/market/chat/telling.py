"""One notice for a conversation's first unread message, and none for those that follow it."""

from datetime import timedelta

from sqlalchemy import Update, select, update

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.market.chat.events import lock_people
from shop.market.chat.models import Conversation, Message
from shop.notices.models import Kind, Notice
from shop.notices.sending import notify

# In a live chat every message is the first unread one, for a second.
STILL_THERE = timedelta(minutes=2)
PREVIEW_LENGTH = 140


def tell_recipient(message: Message) -> None:
    earlier = select(Message.id).filter_by(conversation_id=message.conversation_id).limit(1)
    earlier = earlier.where(Message.id < message.id, Message.recipient_id == message.recipient_id)
    if db.session.scalar(earlier.where(Message.unread_by(message.recipient_id))):
        return
    if db.session.scalar(earlier.where(Message.read_at > clock.now() - STILL_THERE)):
        enqueue(tell_if_unread, {"message_id": message.id}, delay=STILL_THERE)
    else:
        _notify(message)


@job("chat.tell")
@atomic
def tell_if_unread(message_id: int) -> None:
    message = db.session.get_one(Message, message_id)
    lock_people([message.recipient_id])
    db.session.refresh(message)
    about_it = select(Notice.id).filter_by(path=message.conversation.own_path, kind=Kind.MESSAGE)
    since = about_it.filter_by(customer_id=message.recipient_id)
    is_told = db.session.scalar(since.where(Notice.created_at >= message.created_at).limit(1))
    if not (message.read_at or message.is_hidden or is_told):
        _notify(message)


def settle_notices(reader: Customer, conversation: Conversation) -> None:
    """Someone who has read the conversation need not also read the notice about it."""
    waiting = _notices(reader.id, conversation).where(Notice.read_at.is_(None))
    rows_changed(waiting.values(read_at=clock.now()))


def withdraw_previews(recipient_id: int, conversation: Conversation) -> None:
    rows_changed(_notices(recipient_id, conversation).values(body=""))


def _notices(customer_id: int, conversation: Conversation) -> Update:
    theirs = update(Notice).filter_by(customer_id=customer_id, kind=Kind.MESSAGE)
    return theirs.filter_by(path=conversation.own_path)


def _notify(message: Message) -> None:
    conversation, text = message.conversation, message.text
    recipient = db.session.get_one(Customer, message.recipient_id)
    if recipient.is_active:
        notify(
            recipient,
            Kind.MESSAGE,
            lambda: _("New message about “%(subject)s”", subject=conversation.subject),
            conversation.own_path,
            body=text if len(text) <= PREVIEW_LENGTH else f"{text[:PREVIEW_LENGTH]}…",
            conversation_id=conversation.id,
        )
