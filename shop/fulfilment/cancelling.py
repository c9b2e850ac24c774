"""Cancelling an order, and giving back what was paid for it, together or not at all."""

from typing import Annotated

from pydantic import Field

from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Amount, Blankable, Input, Text
from shop.core.money import format_money
from shop.fulfilment import returns
from shop.fulfilment.finding import lock_placed
from shop.fulfilment.moves import NOT_SHIPPED
from shop.fulfilment.parcels import parcels_of
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import lifecycle
from shop.orders.letters import write_to_buyer
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentMethod
from shop.payments.refunds.issuing import refund_rest
from shop.payments.refunds.records import written_off
from shop.staff.audit import audit
from shop.staff.models import Staff


class BuyerCancellation(Input):
    reason: Annotated[str, Text(500, required=False)] = ""


class StaffCancellation(Input):
    reason: Annotated[str, Text(500, required=False)] = Field("", description="The buyer sees it.")
    restock: bool = True
    expected_refund: Annotated[Amount | None, Blankable] = Field(
        None, description="What you expect the buyer to get back. 409 if it is now different."
    )


def buyer_can_cancel(order: Order) -> bool:
    if any(parcel.has_left for parcel in parcels_of(order)):
        return False
    return order.status is not OrderStatus.CANCELLED and order.fulfilment_status in NOT_SHIPPED


def staff_can_cancel(order: Order) -> bool:
    """Also once shipped, as when a parcel is turned away at the door."""
    if any(parcel.delivered_at for parcel in parcels_of(order)):
        return False
    is_over = order.fulfilment_status is FulfilmentStatus.DELIVERED and order.paid_at
    return order.status is not OrderStatus.CANCELLED and not is_over


@atomic
def cancel_for_staff(staff: Staff, order_id: int, terms: StaffCancellation) -> Order:
    order = lock_placed(order_id)
    if order.status is OrderStatus.CANCELLED:
        return _keep_cancelled(order)
    if not staff_can_cancel(order):
        advice = _("This order is paid for and delivered. Refund it instead.")
        if order.is_in_parcels:
            advice = _("A parcel of this order has been delivered. Refund the rest instead.")
        raise Conflict("order_delivered", _("Order has been delivered"), detail=advice)
    if terms.expected_refund not in (None, order.net_paid):
        advice = _("What was paid for this order has changed. Check it, then cancel.")
        raise Conflict("refund_changed", _("The amount to refund has changed"), detail=advice)
    before = {"status": order.status}
    with speaking(order.buyer_language):
        _tell_buyer(order, _("We have cancelled your order."), terms.reason)
    if terms.restock:
        lifecycle.return_goods(order, written_off(order), staff)
    # The refund finds nothing more to put back, but records that its goods are not a loss.
    refund_rest(order, restock=terms.restock, reason=_("Order cancelled"), staff=staff)
    lifecycle.cancel(order, terms.reason, staff=staff)
    returns.close_with_order(order)
    after = {"status": order.status} | terms.model_dump(exclude={"expected_refund"})
    audit(staff, "order.cancelled", order.id, order.number, before=before, after=after)
    return order


@atomic
def cancel_for_buyer(order_id: int, terms: BuyerCancellation) -> Order:
    order = lock_placed(order_id)
    if order.status is OrderStatus.CANCELLED:
        return _keep_cancelled(order)
    if not buyer_can_cancel(order):
        raise Conflict("order_shipped", _("This order has gone too far to be cancelled"))
    with speaking(order.buyer_language):
        _tell_buyer(order, _("Your order is cancelled, as you asked."), _repayment_promise(order))
    lifecycle.return_goods(order, written_off(order), None)
    if _is_refunded_at_once(order):
        with speaking(STAFF_LANGUAGE):
            reason = _("Cancelled by the customer")
        refund_rest(order, restock=True, reason=reason)
    elif order.net_paid:
        _ask_staff_to_repay(order)
    lifecycle.cancel(order, lambda: f"{_('Asked for by the customer.')} {terms.reason}")
    with speaking(STAFF_LANGUAGE):
        message = _("Order #%(number)s was cancelled by the customer", number=order.number)
    notify_staff(Topic.ORDER_CANCELLED, message, order_id=order.id)
    return order


def _keep_cancelled(order: Order) -> Order:
    """If it had only lapsed, late money would still buy it, and now nobody wants that."""
    order.expires_at = None
    return order


def _is_refunded_at_once(order: Order) -> bool:
    """Only a person can give back cash or a transfer. And a seller keeps what Paystack paid them,
    so one who bought their own goods and cancelled could otherwise empty the store's account."""
    return order.payment_method is PaymentMethod.PAYSTACK and not order.is_in_parcels


def _repayment_promise(order: Order) -> str:
    if _is_refunded_at_once(order) or not order.net_paid:
        return ""
    amount = format_money(order.net_paid, order.currency)
    if order.is_in_parcels:
        return _("We will refund the %(amount)s you paid.", amount=amount)
    return _("We will contact you to give back your %(amount)s.", amount=amount)


@speaking(STAFF_LANGUAGE)
def _ask_staff_to_repay(order: Order) -> None:
    amount = format_money(order.net_paid, order.currency)
    if order.is_in_parcels:
        message = _(
            "The buyer cancelled order #%(number)s and waits for you to refund %(amount)s. "
            "Paystack has paid its sellers, who now owe you their shares.",
            number=order.number,
            amount=amount,
        )
    else:
        message = _(
            "Give %(amount)s back to %(name)s, who cancelled order #%(number)s",
            amount=amount,
            name=order.full_name,
            number=order.number,
        )
    notify_staff(Topic.REFUND_NEEDS_ATTENTION, message, order_id=order.id)


def _tell_buyer(order: Order, *paragraphs: str) -> None:
    subject = _("Order %(number)s was cancelled", number=order.number)
    write_to_buyer(order, subject, [each for each in paragraphs if each])
