"""Finding payments, and writing down what happens to them."""

import re

from sqlalchemy import select

from shop.cart.moving import lock_cart_of, remove_bought
from shop.core import clock
from shop.core.database import db, locked
from shop.core.hooks import Hook
from shop.orders import lifecycle
from shop.orders.models import Order, PaymentMethod
from shop.payments.models import REFERENCE_PATTERN, Payment, PaymentEvent, PaymentState
from shop.staff.models import Staff

payment_opened: Hook[[Payment], None] = Hook()
# Its order's goods are taken, and it is about to be marked paid.
payment_spent: Hook[[Payment], None] = Hook()
# Paystack has the money, whether or not it bought anything.
money_arrived: Hook[[Payment], None] = Hook()


def find_payment(reference: str) -> Payment | None:
    if not re.fullmatch(REFERENCE_PATTERN, reference):
        return None
    return db.session.scalar(select(Payment).filter_by(reference=reference))


def payments_of(order: Order) -> list[Payment]:
    """Newest first."""
    theirs = select(Payment).filter_by(order_id=order.id)
    return list(db.session.scalars(theirs.order_by(Payment.id.desc())))


def lock_payment(payment_id: int) -> Payment:
    """Lock the payment, after its cart and its order."""
    order = db.session.get_one(Payment, payment_id).order
    lock_cart_of(order)
    lifecycle.lock_order(order.id)
    return db.session.scalars(locked(select(Payment).filter_by(id=payment_id))).one()


def open_payment(order: Order, method: PaymentMethod, **values: object) -> Payment:
    payment = Payment(
        order=order, method=method, amount=order.total, currency=order.currency, **values
    )
    db.session.add(payment)
    db.session.flush()
    payment_opened(payment)
    return payment


def record(
    payment: Payment, kind: str, source: str, detail: str = "", staff: Staff | None = None
) -> None:
    event = PaymentEvent(payment_id=payment.id, kind=kind, source=source, detail=detail)
    event.staff_id = staff.id if staff else None
    db.session.add(event)


def receive(
    payment: Payment, amount: int, currency: str, source: str, staff: Staff | None = None
) -> None:
    payment.state, payment.check_at = PaymentState.RECEIVED, None
    payment.received, payment.received_currency = amount, currency
    payment.received_at = clock.now()
    record(payment, "received", source, staff=staff)


def pay_for_order(payment: Payment, staff: Staff | None = None) -> None:
    """Spend received money on its locked order. Raises OutOfStock having changed nothing."""
    order = payment.order
    still_in_cart = order.placed_at is None
    lifecycle.take_goods(order)
    payment.paid_order_id = order.id
    payment_spent(payment)
    lifecycle.mark_paid(order, payment.method, staff)
    if still_in_cart:
        remove_bought(order)
