"""Moving one parcel on. Its seller does that, or staff, and the buyer is told."""

from collections.abc import Callable

from shop.core import clock
from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.hooks import Hook
from shop.core.i18n import _, speaking
from shop.fulfilment.finding import lock_placed
from shop.fulfilment.models import Parcel
from shop.fulfilment.moves import MOVES, ParcelTracking, Step, how_to_track, tracking_of
from shop.fulfilment.parcels import follow_parcels, parcel_from
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.orders import lifecycle
from shop.orders.letters import write_to_buyer
from shop.orders.models import FulfilmentStatus
from shop.staff.audit import audit
from shop.staff.models import Staff

parcel_delivered: Hook[[Parcel], None] = Hook()


def steps_open(parcel: Parcel) -> list[Step]:
    if parcel.is_called_off:
        return []
    return [step for step, move in MOVES.items() if parcel.fulfilment_status in move.starts]


@atomic
def advance(
    order_id: int,
    seller_id: int | None,
    step: Step,
    tracking: ParcelTracking | None = None,
    staff: Staff | None = None,
) -> Parcel:
    """Taking the same step again changes nothing, so a double click tells the buyer once."""
    parcel, move = _lock(order_id, seller_id), MOVES[step]
    details = tracking.model_dump() if tracking else tracking_of(parcel)
    if parcel.fulfilment_status is move.end and details == tracking_of(parcel):
        return parcel
    if step not in steps_open(parcel):
        detail = _("This parcel has already passed that step.")
        raise Conflict("step_passed", _("Order has passed that step"), detail=detail)
    _change(parcel, {"fulfilment_status": move.end} | details, f"order.{move.end}", staff)
    if step is Step.DELIVER:
        parcel.delivered_at = clock.now()
    _announce(parcel, move.end, lambda: _news(parcel), staff)
    follow_parcels(parcel.order)
    if step is Step.DELIVER:
        parcel_delivered(parcel)
    return parcel


@atomic
def correct_tracking(
    order_id: int, seller_id: int | None, tracking: ParcelTracking, staff: Staff | None = None
) -> Parcel:
    parcel = _lock(order_id, seller_id)
    if not parcel.is_on_its_way:
        raise Conflict("order_not_in_transit", _("This order is not on its way"))
    if tracking.model_dump() != tracking_of(parcel):
        _change(parcel, tracking.model_dump(), "order.tracking_changed", staff)
        _announce(parcel, "tracking_changed", lambda: _new_tracking(parcel), staff)
    return parcel


def _lock(order_id: int, seller_id: int | None) -> Parcel:
    parcel = parcel_from(seller_id, lock_placed(order_id))
    if parcel and not parcel.is_called_off:
        return parcel
    if parcel:
        why = _("These goods were cancelled or refunded. Do not send them.")
    else:
        why = _("Sellers send everything in this order.")
    raise Conflict("order_not_fulfillable", _("Order cannot be fulfilled"), detail=why)


def _change(parcel: Parcel, after: dict[str, object], action: str, staff: Staff | None) -> None:
    before = {name: getattr(parcel, name) for name in after}
    for name, value in after.items():
        setattr(parcel, name, value)
    if staff:
        whose = {"seller_id": parcel.seller_id} if parcel.seller_id else {}
        audit(
            staff, action, parcel.order_id, parcel.order.number, before=before, after=after | whose
        )


def _news(parcel: Parcel) -> str:
    names = {"sender": parcel.sender, "number": parcel.order.number}
    if parcel.fulfilment_status is FulfilmentStatus.PACKED:
        return _("%(sender)s has packed a parcel of order %(number)s", **names)
    if parcel.fulfilment_status is FulfilmentStatus.SHIPPED:
        return _("%(sender)s has sent a parcel of order %(number)s", **names)
    return _("%(sender)s has delivered a parcel of order %(number)s", **names)


def _new_tracking(parcel: Parcel) -> str:
    names = {"sender": parcel.sender, "number": parcel.order.number}
    return _("%(sender)s has new tracking details for order %(number)s", **names)


def _announce(parcel: Parcel, kind: str, news: Callable[[], str], staff: Staff | None) -> None:
    order, customer = parcel.order, parcel.order.customer
    lifecycle.note(order, kind, news, staff=staff)
    if parcel.fulfilment_status is FulfilmentStatus.PACKED:
        return
    with speaking(order.buyer_language):
        goods = ", ".join(line.full_name for line in parcel.lines)
        details = [goods, *(how_to_track(parcel) if parcel.is_on_its_way else [])]
        if customer and parcel.seller_id:
            path, body = f"/account/orders/{order.id}", "\n".join(details)
            notify(customer, Kind.SHIPMENT, news, path, body=body, order_id=order.id)
            if customer.is_verified and customer.email == order.email:
                return  # The notice is mailed there, if they want that.
        write_to_buyer(order, news(), [f"{news()}.", *details])
