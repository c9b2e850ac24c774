"""Getting an unpaid order paid: by a link to its page, or by money that staff have seen."""

from datetime import timedelta
from typing import Literal

from pydantic import Field

from shop.checkout.starting import can_pay_online
from shop.core import clock
from shop.core.database import atomic
from shop.core.dates import format_moment
from shop.core.errors import Conflict
from shop.core.i18n import _, speaking
from shop.core.inputs import Input
from shop.core.money import format_money
from shop.fulfilment.finding import lock_placed
from shop.inventory.stock import OutOfStock
from shop.orders import lifecycle
from shop.orders.letters import write_to_buyer
from shop.orders.models import Order, OrderStatus, PaymentMethod, PaymentStatus
from shop.payments import offline
from shop.staff.audit import audit
from shop.staff.models import Staff

RESEND_AFTER = timedelta(minutes=1)


class OfflinePayment(Input):
    method: Literal["cash", "bank_transfer", "pay_on_delivery"]
    reopen: bool = Field(False, description="Also bring the order back, if it was cancelled.")


def can_reopen(order: Order) -> bool:
    """Cancelled unpaid and with no goods out, as when a transfer came too late."""
    return order.status is OrderStatus.CANCELLED and order.stock_taken_at is None


def has_pay_link(order: Order) -> bool:
    return can_pay_online(order) and (order.is_holding or order.stock_taken_at is not None)


@atomic
def mark_paid(staff: Staff, order_id: int, payment: OfflinePayment) -> Order:
    order = lock_placed(order_id)
    if order.payment_status is not PaymentStatus.UNPAID:
        raise Conflict("order_already_paid", _("This order is already paid for"))
    before = {"status": order.status, "payment_method": order.payment_method}
    if order.status is OrderStatus.CANCELLED:
        _require_reopening(order, is_wanted=payment.reopen)
    try:
        offline.pay_in_full(order, PaymentMethod(payment.method), staff)
    except OutOfStock:
        advice = _(
            "Some of these goods are no longer in stock or on sale. Put that right and try "
            "again, or give the money back."
        )
        raise Conflict("insufficient_stock", _("Insufficient stock"), detail=advice) from None
    amount = format_money(order.total, order.currency)
    after = {"status": order.status, "payment_method": order.payment_method, "amount": amount}
    audit(staff, "order.marked_paid", order.id, order.number, before=before, after=after)
    return order


@atomic
def mail_pay_link(staff: Staff, order_id: int) -> Order:
    """At most once a minute, so a double click sends one mail."""
    order = lock_placed(order_id)
    if not has_pay_link(order):
        raise Conflict("order_not_payable", _("This order cannot be paid for online"))
    sent = [event.created_at for event in order.events if event.kind == "pay_link_sent"]
    if sent and sent[-1] > clock.now() - RESEND_AFTER:
        return order
    with speaking(order.buyer_language):
        subject = _("Pay for your order %(number)s", number=order.number)
        write_to_buyer(
            order, subject, [request_to_pay(order)], itemised=True, button_label=_("Pay now")
        )
    entry = _("Pay link mailed to the customer")
    lifecycle.note(order, "pay_link_sent", entry, staff=staff, public=False)
    audit(staff, "order.pay_link_sent", order.id, order.number)
    return order


def request_to_pay(order: Order) -> str:
    """The words that go with the link, by mail or on WhatsApp."""
    amount = format_money(order.total, order.currency)
    request = _("Your order %(number)s comes to %(amount)s.", number=order.number, amount=amount)
    if order.expires_at is None:
        return request
    deadline = format_moment(order.expires_at)
    return request + " " + _("We are keeping your items until %(deadline)s.", deadline=deadline)


def _require_reopening(order: Order, *, is_wanted: bool) -> None:
    if not can_reopen(order):
        advice = _("This order was cancelled for good. Enter a new order for the customer.")
        raise Conflict("order_cancelled", _("Order was cancelled"), detail=advice)
    if not is_wanted:
        advice = _("This order was cancelled. Reopen it if you still want to supply it.")
        raise Conflict("order_cancelled", _("Order was cancelled"), detail=advice)
