"""A buyer has paid a seller who can no longer act here. Only staff can see that through."""

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core.database import db
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.runtime import config
from shop.fulfilment.models import Parcel
from shop.market.earnings.splitting import all_trading, lock_sellers
from shop.market.sellers.finding import lock_seller, seller_of
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders.lifecycle import order_paid
from shop.orders.models import Order, order_number
from shop.shoppers.directory import access_changed
from shop.staff.models import Staff


@order_paid.add
def _paid_after_they_stopped(order: Order) -> None:
    sellers = lock_sellers(order)
    if sellers and not (config.marketplace and all_trading(sellers)):
        _tell_staff(order.id)


@access_changed.add
def _banned_before_delivering(_staff: Staff, person: Customer, _reason: str) -> None:
    if person.is_active or (seller := seller_of(person)) is None:
        return
    lock_seller(seller.id)  # A payment is then either found here, or finds the ban.
    owed = select(Parcel.order_id).filter_by(
        seller_id=seller.id, is_called_off=False, delivered_at=None
    )
    for order_id in db.session.scalars(owed.order_by(Parcel.id)).all():
        _tell_staff(order_id)


@speaking(STAFF_LANGUAGE)
def _tell_staff(order_id: int) -> None:
    message = _(
        "Order #%(number)s is paid for, but a seller in it can no longer sell here. Refund their "
        "goods unless they arrive.",
        number=order_number(order_id),
    )
    notify_staff(Topic.REFUND_NEEDS_ATTENTION, message, order_id=order_id)
