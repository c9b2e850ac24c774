"""What the store owes a seller. Below zero, it is the seller's debt."""

from sqlalchemy import ColumnElement, func, select

from shop.core import clock
from shop.core.database import db
from shop.market.earnings.models import Entry, Share
from shop.orders.models import Order
from shop.payments.models import Payment
from shop.payments.settings import mode
from shop.payments.settlement import OPEN


def entries_of(seller_id: int, in_mode: str = "") -> ColumnElement[bool]:
    return (Entry.seller_id == seller_id) & (Entry.mode == (in_mode or mode()))


def balance_of(seller_id: int, in_mode: str = "") -> int:
    total = select(func.sum(Entry.amount)).where(entries_of(seller_id, in_mode))
    return int(db.session.scalar(total) or 0)


def shares_under_way(seller_id: int, apart_from_order: int = 0) -> list[Share]:
    """In the latest try at each order whose goods are still held, as only one can pay for it."""
    theirs = select(Order.id, Share).select_from(Share).filter_by(seller_id=seller_id, mode=mode())
    theirs = theirs.join(Payment, Payment.id == Share.payment_id).join(Payment.order)
    theirs = theirs.where(Payment.state.in_(OPEN), Order.expires_at > clock.now())
    tries = db.session.execute(theirs.where(Order.id != apart_from_order).order_by(Payment.id))
    return list(dict(tries.all()).values())


def unclaimed_balance(seller_id: int, apart_from_order: int = 0) -> int:
    """The locked seller's balance, less what payments under way will already settle of it."""
    balance = balance_of(seller_id)
    carried = [each.amount - each.earned for each in shares_under_way(seller_id, apart_from_order)]
    if balance < 0:
        return min(0, balance - sum(each for each in carried if each < 0))
    return max(0, balance - sum(each for each in carried if each > 0))
