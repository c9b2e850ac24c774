"""Orders that are paid without Paystack."""

from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import select

from shop.cart.moving import remove_bought
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.dates import format_moment
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.money import format_money
from shop.core.outbox import job
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import letters, lifecycle
from shop.orders.models import Order, OrderStatus, PaymentMethod
from shop.payments import ledger
from shop.payments.models import Payment
from shop.payments.paystack import PaystackDown
from shop.payments.problems import explain_to_buyer
from shop.payments.settings import PaymentSettings
from shop.payments.settlement import find_unheard_money
from shop.staff.models import Staff


def place_unpaid(order: Order, staff: Staff | None = None) -> None:
    """Place a reserved order. Pay on delivery takes the goods; a transfer has until a deadline."""
    deadline = None
    if order.payment_method is PaymentMethod.PAY_ON_DELIVERY:
        lifecycle.take_goods(order)
    else:
        deadline = clock.now() + timedelta(hours=PaymentSettings.load().bank_transfer.hours_to_pay)
        lifecycle.reserve(order, deadline)
    lifecycle.place(order, staff)
    remove_bought(order)
    with speaking(order.buyer_language):
        subject = _("We have your order %(number)s", number=order.number)
        paragraphs = [_("Thank you for your order."), *_how_to_pay(order, deadline)]
        letters.write_to_buyer(order, subject, paragraphs, itemised=True)


def _how_to_pay(order: Order, deadline: datetime | None) -> list[str]:
    amount = format_money(order.total, order.currency)
    if deadline is None:
        return [_("Please have %(amount)s ready when you get it.", amount=amount)]
    bank = PaymentSettings.load().bank_transfer
    request = _(
        "Please transfer %(amount)s by %(deadline)s, with %(number)s as the narration, to:",
        amount=amount,
        deadline=format_moment(deadline),
        number=order.number,
    )
    return [request, f"{bank.account_name}\n{bank.account_number}\n{bank.bank_name}"]


def pay_in_full(order: Order, method: PaymentMethod, staff: Staff | None = None) -> Payment:
    """Record that the locked, unpaid order has been paid in person, by transfer or by a coupon."""
    payment = ledger.open_payment(order, method, channel=method)
    ledger.receive(payment, order.total, order.currency, "staff" if staff else "checkout", staff)
    ledger.pay_for_order(payment, staff)
    return payment


@job("orders.expire", every=timedelta(minutes=5))
def cancel_overdue() -> None:
    """Their holds have already stopped counting. This closes the orders and tells their buyers."""
    overdue = select(Order.id).filter_by(status=OrderStatus.PENDING)
    overdue = overdue.where(Order.expires_at <= clock.now(), Order.placed_at.is_not(None))
    for order_id in db.session.scalars(overdue).all():
        with suppress(PaystackDown):  # It may have been paid in time, so it waits for an answer.
            if not find_unheard_money(Order.id == order_id, "reconciliation"):
                _cancel_if_overdue(order_id)


@atomic
def _cancel_if_overdue(order_id: int) -> None:
    order = lifecycle.lock_order(order_id)
    if order.status is not OrderStatus.PENDING or order.is_holding or order.stock_taken_at:
        return
    unused = [each for each in ledger.payments_of(order) if each.problem]

    def reason() -> str:
        if unused:
            return _("The time to pay for this order has run out.")
        return _("We did not receive the payment in time.")

    lifecycle.cancel(order, reason, lapsed=True)
    with speaking(STAFF_LANGUAGE):
        message = _(
            "Order #%(number)s was cancelled, as it was not paid in time", number=order.number
        )
    notify_staff(Topic.ORDER_CANCELLED, message, order_id=order.id)
    with speaking(order.buyer_language):
        subject = _("Order %(number)s was cancelled", number=order.number)
        advice = [explain_to_buyer(each) for each in unused] or [
            _("If you have paid, reply to this message or contact us, and we will put it right.")
        ]
        letters.write_to_buyer(order, subject, [reason(), *advice])
