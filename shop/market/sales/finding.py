"""A seller's sales. Each is their parcel of an order, and goes by the order's id."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from typing import Annotated

from sqlalchemy import Select, func, select
from sqlalchemy.orm import joinedload

from shop.core import clock
from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.inputs import Blankable
from shop.core.paging import Page, Paging, paginate
from shop.fulfilment.models import Parcel
from shop.fulfilment.moves import NOT_SHIPPED
from shop.market.sellers.models import Seller
from shop.orders.models import FulfilmentStatus, Order

ADDRESS_SHOWN_FOR = timedelta(days=30)  # After delivery.


class SaleStage(StrEnum):
    TO_SEND = "to_send"
    ON_ITS_WAY = "on_its_way"
    DELIVERED = "delivered"
    CALLED_OFF = "called_off"


class SaleSearch(Paging):
    stage: Annotated[SaleStage | None, Blankable] = None


@dataclass(frozen=True)
class Recipient:
    """All that a seller learns of the buyer."""

    name: str
    phone: str
    address_lines: list[str]
    note: str


_STAGES = {
    SaleStage.TO_SEND: Parcel.fulfilment_status.in_(NOT_SHIPPED) & ~Parcel.is_called_off,
    SaleStage.ON_ITS_WAY: (Parcel.fulfilment_status == FulfilmentStatus.SHIPPED)
    & ~Parcel.is_called_off,
    SaleStage.DELIVERED: Parcel.fulfilment_status == FulfilmentStatus.DELIVERED,
    SaleStage.CALLED_OFF: Parcel.is_called_off.is_(True),
}


def stage_of(parcel: Parcel) -> SaleStage:
    if parcel.is_called_off:
        return SaleStage.CALLED_OFF
    if parcel.delivered_at:
        return SaleStage.DELIVERED
    return SaleStage.ON_ITS_WAY if parcel.has_left else SaleStage.TO_SEND


def sales_of(seller: Seller, search: SaleSearch) -> Page[Parcel]:
    """Newest first, but those to send oldest first, as they have waited longest."""
    query = _of(seller.id).options(joinedload(Parcel.order).selectinload(Order.lines))
    if search.stage:
        query = query.where(_STAGES[search.stage])
    in_turn = search.stage is SaleStage.TO_SEND
    return paginate(query.order_by(Parcel.id if in_turn else Parcel.id.desc()), search)


def get_sale(seller_id: int, order_id: int) -> Parcel:
    if parcel := db.session.scalar(_of(seller_id).filter_by(order_id=order_id)):
        return parcel
    raise NotFound("order_not_found", _("Order not found"))


def recipient_of(parcel: Parcel) -> Recipient | None:
    """None once the seller has no more need of it."""
    long_ago = parcel.delivered_at and parcel.delivered_at < clock.now() - ADDRESS_SHOWN_FOR
    if parcel.is_called_off or long_ago:
        return None
    order = parcel.order
    return Recipient(order.full_name, order.phone, order.address_lines, order.note)


def count_at(seller: Seller, stage: SaleStage) -> int:
    theirs = select(func.count(Parcel.id)).where(Parcel.seller_id == seller.id, _STAGES[stage])
    return db.session.execute(theirs).scalar_one()


def count_to_send(seller: Seller) -> int:
    return count_at(seller, SaleStage.TO_SEND)


def _of(seller_id: int) -> Select[Parcel]:
    return select(Parcel).filter_by(seller_id=seller_id)
