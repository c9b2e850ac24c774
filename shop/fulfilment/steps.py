"""Packing, shipping and delivering. `advance` is the only way the store's goods move on."""

from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import _, speaking
from shop.core.money import format_money
from shop.fulfilment import dispatching, parcels
from shop.fulfilment.finding import lock_placed
from shop.fulfilment.moves import (
    MOVES,
    NOT_SHIPPED,
    ParcelTracking,
    Step,
    how_to_track,
    tracking_of,
)
from shop.orders import lifecycle
from shop.orders.letters import write_to_buyer
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentStatus
from shop.orders.publishing import publish_order
from shop.payments.refunds.records import refundable
from shop.staff.audit import audit
from shop.staff.models import Staff


def steps_open(order: Order) -> list[Step]:
    """What can be done now, the usual next step first."""
    if order.is_in_parcels:
        own = parcels.parcel_from(None, order)
        return dispatching.steps_open(own) if own else []
    if obstacle(order):
        return []
    return [step for step, move in MOVES.items() if order.fulfilment_status in move.starts]


def to_collect(order: Order) -> int:
    """What the buyer must pay when the goods are handed over."""
    return order.total if order.status is OrderStatus.PENDING and order.stock_taken_at else 0


@atomic
def advance(
    staff: Staff, order_id: int, step: Step, tracking: ParcelTracking | None = None
) -> Order:
    """Taking the same step again changes nothing, so a double click sends one mail."""
    order, move = lock_placed(order_id), MOVES[step]
    if order.is_in_parcels:
        return dispatching.advance(order.id, None, step, tracking, staff).order
    if reason := obstacle(order):
        raise Conflict("order_not_fulfillable", _("Order cannot be fulfilled"), detail=reason)
    old, new = tracking_of(order), tracking.model_dump() if tracking else tracking_of(order)
    if order.fulfilment_status is move.end and new == old:
        return order
    if order.fulfilment_status not in move.starts:
        detail = _("This order has already passed that step.")
        raise Conflict("step_passed", _("Order has passed that step"), detail=detail)

    before = {"fulfilment_status": order.fulfilment_status} | old
    after = {"fulfilment_status": move.end} | new
    for name, value in after.items():
        setattr(order, name, value)
    audit(staff, f"order.{move.end}", order.id, order.number, before=before, after=after)
    _announce(order, step, staff)
    publish_order(move.event, order)
    return order


@atomic
def correct_tracking(staff: Staff, order_id: int, tracking: ParcelTracking) -> Order:
    order = lock_placed(order_id)
    if order.is_in_parcels:
        return dispatching.correct_tracking(order.id, None, tracking, staff).order
    if not is_on_its_way(order):
        raise Conflict("order_not_in_transit", _("This order is not on its way"))
    old, new = tracking_of(order), tracking.model_dump()
    if new != old:
        for name, value in new.items():
            setattr(order, name, value)
        audit(staff, "order.tracking_changed", order.id, order.number, before=old, after=new)
        lifecycle.note(
            order, "tracking_changed", lambda: _("Tracking details updated"), staff=staff
        )
        with speaking(order.buyer_language):
            subject = _("New tracking details for order %(number)s", number=order.number)
            write_to_buyer(order, subject, [f"{subject}.", *how_to_track(order)])
    return order


def is_on_its_way(order: Order) -> bool:
    """In an order of several parcels, it is the store's own that is meant."""
    if order.is_in_parcels:
        own = parcels.parcel_from(None, order)
        return own is not None and own.is_on_its_way
    is_shipped = order.fulfilment_status is FulfilmentStatus.SHIPPED
    return is_shipped and not order.pickup_address and order.status is not OrderStatus.CANCELLED


def obstacle(order: Order) -> str:
    if order.status is OrderStatus.CANCELLED:
        return _("This order was cancelled.")
    if order.stock_taken_at is None:
        return _("This order has not been paid for yet.")
    if order.payment_status is PaymentStatus.REFUNDED:
        return _("This order was refunded in full.")
    is_here = order.fulfilment_status in NOT_SHIPPED
    if is_here and order.paid_at and not refundable(order).lines:
        return _("All its goods were refunded. Cancel it to refund the delivery too.")
    return ""


def _announce(order: Order, step: Step, staff: Staff) -> None:
    lifecycle.note(order, order.fulfilment_status, lambda: _news(order, step)[0], staff=staff)
    with speaking(order.buyer_language):
        _entry, subject, more = _news(order, step)
        write_to_buyer(order, subject, [f"{subject}.", *more])


def _news(order: Order, step: Step) -> tuple[str, str, list[str]]:
    """The timeline's entry, the mail's subject, and what more the mail says."""
    number, place = order.number, order.pickup_address
    if step is Step.PACK:
        entry, subject = _("Packed"), _("Order %(number)s is packed", number=number)
        more = [_("We will write again when there is news.")]
    elif step is Step.SHIP and place:
        entry = _("Ready to collect")
        subject = _("Order %(number)s is ready to collect", number=number)
        more = [_("Collect from: %(place)s", place=place), *_what_to_pay(order)]
    elif step is Step.SHIP:
        entry, subject = _("Shipped"), _("Order %(number)s is on its way", number=number)
        more = [*how_to_track(order), *_what_to_pay(order)]
    elif place:
        entry, subject = _("Collected"), _("Order %(number)s was collected", number=number)
        more = [_("Thank you for shopping with us.")]
    else:
        entry, subject = _("Delivered"), _("Order %(number)s was delivered", number=number)
        more = [_("Thank you for shopping with us.")]
    return entry, subject, more


def _what_to_pay(order: Order) -> list[str]:
    amount = format_money(to_collect(order), order.currency)
    reminder = _("Please have %(amount)s ready when you get it.", amount=amount)
    return [reminder] if to_collect(order) else []
