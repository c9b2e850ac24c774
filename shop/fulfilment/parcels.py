"""An order with sellers' goods goes in parcels, one for each sender, and follows the slowest."""

from collections.abc import Sequence

from sqlalchemy import select

from shop.core.database import db
from shop.fulfilment.models import Parcel
from shop.fulfilment.moves import MOVES
from shop.orders import lifecycle
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentStatus
from shop.orders.publishing import publish_order
from shop.payments.refunds.models import Refund
from shop.payments.refunds.records import refundable, refunds_changed

_PROGRESS = list(FulfilmentStatus).index
_EVENTS = {move.end: move.event for move in MOVES.values()}


def senders_of(order: Order) -> list[int | None]:
    """The store first, as None, then the sellers by id."""
    return sorted({line.seller_id for line in order.lines}, key=lambda sender: sender or 0)


def parcels_of(order: Order) -> Sequence[Parcel]:
    """Empty for an order that the store sends alone."""
    if not order.is_in_parcels:
        return []
    theirs = select(Parcel).filter_by(order_id=order.id).order_by(Parcel.id)
    return db.session.scalars(theirs.execution_options(populate_existing=True)).all()


def parcel_from(seller_id: int | None, order: Order) -> Parcel | None:
    return next((each for each in parcels_of(order) if each.seller_id == seller_id), None)


def follow_parcels(order: Order) -> None:
    wanted = [each.fulfilment_status for each in parcels_of(order) if not each.is_called_off]
    before = order.fulfilment_status
    order.fulfilment_status = min(wanted, key=_PROGRESS, default=before)
    if _PROGRESS(order.fulfilment_status) > _PROGRESS(before):
        publish_order(_EVENTS[order.fulfilment_status], order)


@lifecycle.order_paid.add
def _make_parcels(order: Order) -> None:
    senders = senders_of(order)
    if any(senders) and not order.is_bespoke:
        order.is_in_parcels = True
        db.session.add_all(Parcel(order=order, seller_id=sender) for sender in senders)


@lifecycle.order_cancelled.add
def _call_off_what_is_not_owed(order: Order) -> None:
    if not order.is_in_parcels:
        return
    is_over = (
        order.status is OrderStatus.CANCELLED or order.payment_status is PaymentStatus.REFUNDED
    )
    owing = set() if is_over else {each.line.seller_id for each in refundable(order).lines}
    for parcel in parcels_of(order):
        parcel.is_called_off = parcel.seller_id not in owing and parcel.delivered_at is None
    if not is_over:
        follow_parcels(order)


@refunds_changed.add
def _follow_refund(refund: Refund) -> None:
    _call_off_what_is_not_owed(refund.order)
