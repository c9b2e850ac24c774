"""What the store owes a seller. Below zero, it is the seller's debt."""

from sqlalchemy import ColumnElement, func, select

from shop.core import clock
from shop.core.database import db
from shop.market.earnings.models import Entry, Share
from shop.orders.models import Order
from shop.payments.models import Payment
from shop.payments.settings import mode
from shop.payments.settlement import OPEN


def entries_of(seller_id: int) -> ColumnElement[bool]:
    return (Entry.seller_id == seller_id) & (Entry.mode == mode())


def balance_of(seller_id: int) -> int:
    return int(db.session.scalar(select(func.sum(Entry.amount)).where(entries_of(seller_id))) or 0)


def shares_under_way(seller_id: int, apart_from_order: int = 0) -> list[Share]:
    """In payments that a buyer has started and whose goods are still held."""
    theirs = select(Share).filter_by(seller_id=seller_id, mode=mode())
    theirs = theirs.join(Payment, Payment.id == Share.payment_id).join(Payment.order)
    theirs = theirs.where(Payment.state.in_(OPEN), Order.expires_at > clock.now())
    return list(db.session.scalars(theirs.where(Order.id != apart_from_order)))


def unclaimed_balance(seller_id: int, apart_from_order: int = 0) -> int:
    """The locked seller's balance, less what payments under way will already settle of it."""
    balance = balance_of(seller_id)
    carried = [each.amount - each.earned for each in shares_under_way(seller_id, apart_from_order)]
    if balance < 0:
        return min(0, balance - sum(each for each in carried if each < 0))
    return max(0, balance - sum(each for each in carried if each > 0))
