"""Chat's part in a customer's download of their data, and in closing their account."""

from sqlalchemy import delete, select, update
from sqlalchemy.orm import joinedload

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import db, rows_changed
from shop.market.chat import telling
from shop.market.chat.models import Block, ChatEvent, Conversation, Message


@belongings.records_of.add
def _records(customer: Customer) -> belongings.Records:
    theirs = (Message.sender_id == customer.id) | (Message.recipient_id == customer.id)
    messages = select(Message).where(theirs).options(joinedload(Message.conversation))
    blocks = select(Block).filter_by(blocker_id=customer.id).order_by(Block.id)
    return {
        "messages": [
            _record(message, is_own=message.sender_id == customer.id)
            for message in db.session.scalars(messages.order_by(Message.id))
        ],
        "blocked_people": [
            {"user_id": block.blocked_id, "created_at": block.created_at}
            for block in db.session.scalars(blocks)
        ],
    }


def _record(message: Message, *, is_own: bool) -> dict[str, object]:
    return {
        "conversation_id": message.conversation_id,
        "subject": message.conversation.subject,
        "sent_by_me": is_own,
        "message_text": message.text if is_own else message.shown_text,
        "read_at": message.read_at,
        "created_at": message.created_at,
    }


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """What the other person wrote stays theirs to read."""
    written = update(Message).filter_by(sender_id=customer.id)
    rows_changed(written.values(text="", client_id=None, hidden_at=clock.now()))
    either_way = (Block.blocker_id == customer.id) | (Block.blocked_id == customer.id)
    rows_changed(delete(Block).where(either_way))
    rows_changed(delete(ChatEvent).filter_by(customer_id=customer.id))
    theirs = select(Conversation).where(Conversation.involves(customer.id))
    for conversation in db.session.scalars(theirs).all():
        telling.withdraw_previews(conversation.other_id(customer.id), conversation)
