"""Orders as staff look for them. One that was never placed does not exist here."""

import re
from collections.abc import Iterable
from datetime import datetime, time
from enum import StrEnum
from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement, and_, case, exists, func, select
from sqlalchemy.orm import selectinload

from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.inputs import Id, Text
from shop.core.paging import Page, Paging, paginate_by_id
from shop.core.scanning import mentions
from shop.core.store import Store
from shop.core.text import fold
from shop.fulfilment.models import Parcel, ReturnRequest, ReturnStatus
from shop.fulfilment.moves import NOT_SHIPPED
from shop.orders import lifecycle
from shop.orders.models import (
    FIRST_ORDER_NUMBER,
    FulfilmentStatus,
    Order,
    OrderLine,
    OrderStatus,
    PaymentStatus,
)
from shop.payments.models import Payment
from shop.payments.refunds.models import COUNTS_AGAINST_ORDER, Refund, RefundLine, RefundProgress
from shop.staff.audit_log import Day

MAX_WORDS = 6
# What a phone number ends in, whether it is written with its country's code or with a zero.
SUBSCRIBER_DIGITS = 9


class View(StrEnum):
    """The orders that wait for staff to do something."""

    TO_PACK = "to_pack"
    TO_SHIP = "to_ship"
    UNPAID = "unpaid"
    RETURNS = "returns"
    TO_REFUND = "to_refund"  # Cancelled, and the money has not gone back.


class OrderSearch(Paging):
    q: Annotated[str, Text(200, required=False)] = Field(
        "", description="Order number, payment reference, or part of a name, email or phone."
    )
    view: View | None = None
    status: OrderStatus | None = None
    payment_status: PaymentStatus | None = None
    fulfilment_status: FulfilmentStatus | None = None
    customer_id: Id | None = None
    date_from: Day | None = Field(None, description="In the store's time zone.")
    date_to: Day | None = Field(None, description="In the store's time zone, and included.")


_IS_PLACED = Order.placed_at.is_not(None)
_UNITS_REFUNDED = (
    select(func.sum(RefundLine.quantity))
    .join_from(Refund, RefundLine)
    .join(RefundProgress, RefundProgress.refund_id == Refund.id)
    .where(Refund.order_id == Order.id, COUNTS_AGAINST_ORDER)
    .scalar_subquery()
)
_UNITS = select(func.sum(OrderLine.quantity)).where(OrderLine.order_id == Order.id)
# Most orders have no refund, and are spared the sums.
_HAS_GOODS_LEFT = ~exists().where(Refund.order_id == Order.id) | (
    _UNITS.scalar_subquery() > func.coalesce(_UNITS_REFUNDED, 0)
)
_IS_OWED_GOODS = and_(
    Order.status.in_((OrderStatus.PENDING, OrderStatus.COMPLETED)),
    Order.stock_taken_at.is_not(None),
    Order.payment_status != PaymentStatus.REFUNDED,
    _HAS_GOODS_LEFT,
)
_OWN_PARCEL = select(Parcel.fulfilment_status).where(
    Parcel.order_id == Order.id, Parcel.seller_id.is_(None), ~Parcel.is_called_off
)
# Where the store's own goods are. Sellers' parcels are not for staff to pack.
_OWN_STATUS = case(
    (Order.is_in_parcels, _OWN_PARCEL.scalar_subquery()), else_=Order.fulfilment_status
)
_IS_HERE = Order.fulfilment_status.in_(NOT_SHIPPED) & _IS_OWED_GOODS
_STAGES = {
    View.TO_PACK: _OWN_STATUS.in_([FulfilmentStatus.UNFULFILLED]),
    View.TO_SHIP: _OWN_STATUS.in_([FulfilmentStatus.PACKED]),
}
_VIEWS = {
    **{view: _IS_HERE & stage for view, stage in _STAGES.items()},
    View.UNPAID: Order.status == OrderStatus.PENDING,
    View.RETURNS: Order.id.in_(
        select(ReturnRequest.order_id).filter_by(status=ReturnStatus.REQUESTED)
    ),
    View.TO_REFUND: and_(
        Order.status == OrderStatus.CANCELLED,
        Order.payment_status.in_((PaymentStatus.PAID, PaymentStatus.PARTLY_REFUNDED)),
        Order.total > 0,
    ),
}


def get_order(order_id: int) -> Order:
    return _placed(db.session.get(Order, order_id))


def lock_placed(order_id: int) -> Order:
    return _placed(lifecycle.lock_order(order_id))


def counts_needing_action() -> dict[View, int]:
    """How many orders each of `/admin/orders?view=...` lists."""
    placed = select(func.count()).select_from(Order).where(_IS_PLACED)
    stages = (func.count(case((stage, 1))).label(view.value) for view, stage in _STAGES.items())
    here = placed.with_only_columns(*stages).where(_IS_HERE).subquery()  # One pass for both.
    counts = (
        here.c[view.value] if view in _STAGES else placed.where(condition).scalar_subquery()
        for view, condition in _VIEWS.items()
    )
    return dict(zip(_VIEWS, db.session.execute(select(*counts)).one(), strict=True))


def with_no_goods_left(orders: Iterable[Order]) -> set[int]:
    """The ids of those whose every unit has been refunded."""
    theirs = select(Order.id).where(Order.id.in_([order.id for order in orders]))
    return set(db.session.scalars(theirs.where(~_HAS_GOODS_LEFT)))


def search_orders(search: OrderSearch) -> Page[Order]:
    """Newest first. In a view the oldest come first, as they have waited longest."""
    exact = {"status", "payment_status", "fulfilment_status", "customer_id"}
    query = select(Order).filter_by(**search.model_dump(include=exact, exclude_none=True))
    query = query.where(_IS_PLACED)
    if search.q:
        query = query.where(_matches(search.q))
    zone = Store.load().zone
    if search.date_from:
        query = query.where(Order.placed_at >= datetime.combine(search.date_from, time.min, zone))
    if search.date_to:
        query = query.where(Order.placed_at <= datetime.combine(search.date_to, time.max, zone))
    if search.view:
        query = query.where(_VIEWS[search.view]).order_by(Order.placed_at, Order.id)
    else:
        query = query.order_by(Order.placed_at.desc(), Order.id.desc())
    # Asked for only the first few of a view, MariaDB looks for them from the oldest order of all.
    return paginate_by_id(query, search, selectinload(Order.lines), in_one_pass=bool(search.view))


def _matches(typed: str) -> ColumnElement[bool]:
    text = fold(typed)
    if number := re.fullmatch(r"(?:#|#?ord[- ]?)([0-9]{1,18})", text):
        return _is_numbered(number[1])
    if re.fullmatch(r"txn-[0-9a-z-]+", text):
        start = text.upper()
        references = (Payment.reference >= start) & (Payment.reference < f"{start}~")
        return Order.id.in_(select(Payment.order_id).where(references))
    if re.fullmatch(r"\+?[0-9]{1,18}", digits := re.sub(r"[ ().-]", "", text)):
        in_phone = _mentions(digits.lstrip("+0")[-SUBSCRIBER_DIGITS:] or digits)
        return _is_numbered(digits) | in_phone
    return and_(*map(_mentions, text.split()[:MAX_WORDS] or [typed]))


def _is_numbered(digits: str) -> ColumnElement[bool]:
    return Order.id == int(digits) - FIRST_ORDER_NUMBER


def _mentions(word: str) -> ColumnElement[bool]:
    return mentions(Order.search_text, word)


def _placed(order: Order | None) -> Order:
    if order is None or order.placed_at is None:
        raise NotFound("order_not_found", _("Order not found"))
    return order
