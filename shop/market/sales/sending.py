"""A seller moves their own parcel on, or staff do it for them."""

from shop.fulfilment import dispatching
from shop.fulfilment.models import Parcel
from shop.fulfilment.moves import ParcelTracking, Step
from shop.market.sales.finding import get_sale
from shop.staff.models import Staff


def ship(
    seller_id: int, order_id: int, tracking: ParcelTracking, staff: Staff | None = None
) -> Parcel:
    """For a parcel already on its way, it corrects the tracking details."""
    if get_sale(seller_id, order_id).is_on_its_way:
        return dispatching.correct_tracking(order_id, seller_id, tracking, staff)
    return dispatching.advance(order_id, seller_id, Step.SHIP, tracking, staff)


def deliver(seller_id: int, order_id: int, staff: Staff | None = None) -> Parcel:
    get_sale(seller_id, order_id)
    return dispatching.advance(order_id, seller_id, Step.DELIVER, staff=staff)
