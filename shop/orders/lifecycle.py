"""The steps of an order that move stock or money. Each needs the order locked.

Locks are always taken in one order: cart, order, payment, variants, coupon.
"""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.catalog.models import Variant
from shop.core import clock
from shop.core.database import db, locked
from shop.core.errors import NotFound
from shop.core.hooks import Hook
from shop.core.i18n import STAFF_LANGUAGE, _, in_other_languages, speaking
from shop.core.money import format_money
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import letters
from shop.orders.models import (
    FulfilmentStatus,
    Order,
    OrderEvent,
    OrderStatus,
    PaymentMethod,
    PaymentStatus,
)
from shop.orders.publishing import publish_order
from shop.pricing import redemption
from shop.staff.models import Staff
from shop.webhooks.events import Event

order_paid: Hook[[Order], None] = Hook()
order_cancelled: Hook[[Order], None] = Hook()


def lock_order(order_id: int) -> Order:
    order = db.session.scalar(locked(select(Order).filter_by(id=order_id)))
    if order is None:
        raise NotFound("order_not_found", _("Order not found"))
    return order


def note(
    order: Order,
    kind: str,
    message: str | Callable[[], str],
    *,
    staff: Staff | None = None,
    public: bool = True,
) -> None:
    """Add a line to the order's timeline. Give a public one as a function, to word it for all."""
    event = OrderEvent(order_id=order.id, kind=kind, is_public=public)
    if isinstance(message, str):
        event.message = message
    else:
        with speaking(STAFF_LANGUAGE):
            event.message = message()
        event.translations = in_other_languages(message)
    event.staff_id = staff.id if staff else None
    db.session.add(event)


def reserve(order: Order, until: datetime) -> None:
    """Hold the goods and the coupon's use, or refuse."""
    stock.hold(order.id, order.quantities, until)
    if order.coupon_code:
        buyer = redemption.Buyer(order.customer_id, order.email)
        redemption.hold(order.coupon_code, order.id, buyer, until)
    order.expires_at = until


def release(order: Order) -> None:
    """Let others have what it held. It can still be paid for, if the goods are there."""
    stock.release(order.id)
    redemption.release(order.id)
    order.expires_at = clock.now()


def require_on_offer(order: Order) -> None:
    """Goods withdrawn from sale go only to an order that is still holding them."""
    if not order.is_holding:
        variants = db.session.scalars(select(Variant).where(Variant.id.in_(order.quantities)))
        if not all(variant.for_sale for variant in variants):
            raise stock.OutOfStock(_("Sorry, something in this order is no longer on sale."))


def take_goods(order: Order) -> None:
    """Take the goods from stock, once. Raises OutOfStock having changed nothing."""
    if order.stock_taken_at:
        return
    require_on_offer(order)
    other_tries = _other_tries(order)
    stock.sell(order.id, order.quantities, ahead_of=[each.id for each in other_tries])
    for each in other_tries:
        release(each)
    order.stock_taken_at, order.expires_at = clock.now(), None
    if not redemption.confirm(order.id):
        with speaking(STAFF_LANGUAGE):
            message = _("Paid late, so coupon %(code)s went over its limit", code=order.coupon_code)
        note(order, "coupon_over_limit", message, public=False)


def _other_tries(order: Order) -> list[Order]:
    """The buyer's own unpaid orders, as from another tab, that are holding the same goods."""
    if order.cart_id is None or order.placed_at:
        return []
    holding = select(Order.id).filter_by(cart_id=order.cart_id, placed_at=None)
    holding = holding.where(Order.id != order.id, Order.expires_at > clock.now())
    others = [lock_order(each) for each in db.session.scalars(holding).all()]
    return [each for each in others if each.quantities.keys() & order.quantities.keys()]


def place(order: Order, staff: Staff | None = None) -> None:
    """Make the order visible to its buyer and to staff, once."""
    if order.placed_at:
        return
    order.placed_at = clock.now()
    if order.customer_id is None:
        proved = select(Customer.id).where(Customer.email_verified_at.is_not(None))
        order.customer_id = db.session.scalar(proved.filter_by(email=order.email))
    note(order, "placed", lambda: _("Order placed"), staff=staff)
    with speaking(STAFF_LANGUAGE):
        message = _("New order #%(number)s created", number=order.number)
    notify_staff(Topic.ORDER_CREATED, message, order_id=order.id)
    publish_order(Event.ORDER_PLACED, order)


def mark_paid(order: Order, method: PaymentMethod, staff: Staff | None = None) -> None:
    """Only `shop.payments` calls this, with the payment that is the reason."""
    take_goods(order)
    if order.status is OrderStatus.CANCELLED:
        order.cancelled_at, order.fulfilment_status = None, FulfilmentStatus.UNFULFILLED
        order.carrier = order.tracking_number = order.tracking_url = ""
        note(order, "reopened", lambda: _("Order reopened, as its payment arrived"), staff=staff)
    order.status, order.payment_status = OrderStatus.COMPLETED, PaymentStatus.PAID
    order.payment_method, order.paid_at = method, clock.now()
    place(order, staff)
    if order.total:
        note(order, "paid", lambda: _payment_received(order), staff=staff)
        with speaking(STAFF_LANGUAGE):
            message = _("Payment received for order #%(number)s", number=order.number)
        notify_staff(Topic.PAYMENT_RECEIVED, message, order_id=order.id)
    letters.send_receipt(order)
    publish_order(Event.ORDER_PAID, order)
    order_paid(order)


def _payment_received(order: Order) -> str:
    return _("Payment of %(amount)s received", amount=format_money(order.total, order.currency))


def return_goods(order: Order, written_off: stock.Quantities, staff: Staff | None) -> None:
    """Put back what an order that is being cancelled still has out."""
    stock.put_back(order.id, order.quantities, Reason.CANCELLATION, staff, written_off)
    if order.payment_status is PaymentStatus.UNPAID:
        order.stock_taken_at = None  # If it is reopened, it must take them again.


def cancel(
    order: Order,
    reason: str | Callable[[], str],
    *,
    lapsed: bool = False,
    staff: Staff | None = None,
) -> None:
    """End the order and free what it held. Returning goods and money is the caller's part."""
    deadline = order.expires_at
    release(order)
    order.status, order.cancelled_at = OrderStatus.CANCELLED, clock.now()
    order.expires_at = deadline if lapsed else None
    why = reason if callable(reason) else lambda: reason
    note(order, "cancelled", lambda: f"{_('Order cancelled.')} {why()}".strip(), staff=staff)
    publish_order(Event.ORDER_CANCELLED, order)
    order_cancelled(order)
