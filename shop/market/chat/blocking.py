"""Who may write to whom."""

from sqlalchemy import delete, select

from shop.accounts.customers import require_active
from shop.accounts.models import Customer
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.market.chat.events import lock_people
from shop.market.chat.models import Block
from shop.market.chat.reading import conversation_of


@atomic
def set_blocked(customer: Customer, conversation_id: int, *, blocked: bool) -> None:
    """It is the other person who is blocked, and so every conversation with them."""
    conversation = conversation_of(customer.id, conversation_id)
    lock_people(conversation.customer_ids)
    require_active(customer)
    pair = {"blocker_id": customer.id, "blocked_id": conversation.other_id(customer.id)}
    rows_changed(delete(Block).filter_by(**pair))
    if blocked:
        db.session.add(Block(**pair))


def require_reachable(sender: Customer, recipient: Customer) -> None:
    """With both locked. The sender is not told whether they were blocked or the other has gone."""
    require_active(sender)
    both = (sender.id, recipient.id)
    between = select(Block.blocker_id).where(Block.blocker_id.in_(both), Block.blocked_id.in_(both))
    blockers = db.session.scalars(between).all()
    if sender.id in blockers:
        raise Conflict("blocked_by_you", _("You have blocked this person. Unblock them to write."))
    if blockers or not recipient.is_active:
        raise Conflict("cannot_message", _("You cannot send messages to this person."))
