"""The sums behind every report. The database adds them up, grouped by whatever a report asks.

A sale counts when it was paid, and a refund when it was made.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Label,
    Select,
    SQLColumnExpression,
    Subquery,
    case,
    func,
    select,
)

from shop.core.database import db
from shop.core.money import portion
from shop.orders.models import FulfilmentStatus, Order, OrderLine, OrderStatus, PaymentMethod
from shop.payments.models import Payment
from shop.payments.refunds.models import (
    COUNTS_AGAINST_ORDER,
    Refund,
    RefundLine,
    RefundProgress,
    RefundRoute,
)
from shop.reports.periods import Period

Key = tuple[Any, ...]
Sums = Select[*tuple[Any, ...]]

PAID_FOR_IT = Payment.paid_order_id == Order.id


@dataclass(frozen=True)
class Figures:
    """`sales` is always goods - discounts + delivery + tax: included tax is taken out of prices."""

    orders: int = 0
    units: int = 0
    goods: int = 0
    discounts: int = 0
    delivery: int = 0
    tax: int = 0
    sales: int = 0
    refunds: int = 0
    tax_refunded: int = 0
    fees: int = 0
    known_margin: int = 0
    units_without_cost: int = 0

    def __add__(self, other: "Figures") -> "Figures":
        return Figures(**{name: own + getattr(other, name) for name, own in vars(self).items()})

    def __sub__(self, other: "Figures") -> "Figures":
        return Figures(**{name: own - getattr(other, name) for name, own in vars(self).items()})

    @property
    def revenue(self) -> int:
        return self.sales - self.refunds

    @property
    def average_order(self) -> int:
        return portion(self.sales, 1, self.orders) if self.orders else 0

    @property
    def margin(self) -> int | None:
        """None if nothing that was sold has a cost, as zero would be a lie."""
        is_unknown = self.units_without_cost == self.units > 0 and not self.known_margin
        return None if is_unknown else self.known_margin


def tally(*groups: tuple[Sums, Sequence[SQLColumnExpression[Any]]]) -> dict[Key, Figures]:
    """Run each query grouped by its columns, and add up the results that share a key."""
    found: dict[Key, Figures] = defaultdict(Figures)
    for sums, columns in groups:
        names = list(sums.selected_columns.keys())
        keys: list[Label[Any]] = [column.label(f"key_{n}") for n, column in enumerate(columns)]
        # By name: a server cannot tell that two copies of an expression with parameters are one.
        grouped = sums.add_columns(*keys).group_by(*(key.name for key in keys))
        for row in db.session.execute(grouped):
            amounts = {name: int(amount or 0) for name, amount in zip(names, row, strict=False)}
            key, more = tuple(row[len(names) :]), Figures(**amounts)
            found[key] = found[key] + more if key in found else more
    return found


def paid_in(period: Period, order_id: SQLColumnExpression[Any]) -> ColumnElement[bool]:
    """For orders joined to a table by `order_id`. The range spares reading all that table."""
    paid = period.covers(Order.paid_at)
    # Adding nothing keeps it from walking the primary key in search of each end.
    first, last = (
        select(end(Order.id + 0)).where(paid).correlate(None).scalar_subquery()
        for end in (func.min, func.max)
    )
    return paid & order_id.between(first, last)


def order_sums(period: Period) -> Sums:
    paid = _sums(
        orders=1,
        goods=Order.subtotal - _if_included(Order.tax - Order.delivery_tax),
        discounts=Order.discount,
        delivery=Order.delivery - _if_included(Order.delivery_tax),
        tax=Order.tax,
        sales=Order.total,
        fees=Payment.merchant_fees,
    )
    return paid.join_from(Order, Payment, PAID_FOR_IT).where(paid_in(period, Payment.paid_order_id))


def takings(period: Period) -> Sums:
    """Only orders and sales, which need no other table."""
    return _sums(orders=1, sales=Order.total).where(period.covers(Order.paid_at))


def margin_sums(period: Period) -> Sums:
    sold = _sums(
        units=OrderLine.quantity,
        known_margin=OrderLine.total - OrderLine.tax - OrderLine.unit_cost * OrderLine.quantity,
        units_without_cost=case((OrderLine.unit_cost.is_(None), OrderLine.quantity), else_=0),
    )
    return sold.join_from(Order, OrderLine).where(paid_in(period, OrderLine.order_id))


def line_totals(period: Period) -> Sums:
    """`margin_sums`, with the lines' part of each amount in `order_sums`."""
    amounts = _sums(
        goods=OrderLine.unit_price * OrderLine.quantity - _if_included(OrderLine.tax),
        discounts=OrderLine.discount,
        tax=OrderLine.tax,
        sales=OrderLine.total,
    )
    return margin_sums(period).add_columns(*amounts.selected_columns)


def line_sums(period: Period) -> Sums:
    """`line_totals`, and how many orders they are in."""
    orders = func.count(OrderLine.order_id.distinct()).label("orders")
    return line_totals(period).add_columns(orders)


def refund_sums(period: Period) -> Sums:
    refunded = _sums(refunds=Refund.amount, tax_refunded=Refund.tax)
    return _refunded_in(period, refunded.select_from(Refund))


def refunded_margin_sums(period: Period) -> Sums:
    """The sale is undone. So is its cost, if the goods are back in stock."""
    never_left = (Order.status == OrderStatus.CANCELLED) & Order.fulfilment_status.in_(
        (FulfilmentStatus.UNFULFILLED, FulfilmentStatus.PACKED)
    )
    # Staff write off what they refund without restocking. These refunds made no such choice.
    from_outside = Refund.route.in_((RefundRoute.DASHBOARD, RefundRoute.DISPUTE))
    waits_for_staff = (Order.payment_method != PaymentMethod.PAYSTACK) | Order.is_in_parcels
    repaid_later = waits_for_staff & (Refund.created_at > Order.cancelled_at)
    put_back_by_cancelling = never_left & (from_outside | repaid_later)
    kept = case((put_back_by_cancelling, RefundLine.quantity), else_=RefundLine.restocked)
    undone = _sums(known_margin=OrderLine.unit_cost * kept - (RefundLine.amount - RefundLine.tax))
    undone = undone.select_from(Refund).join(Refund.order).join(Refund.lines)
    return _refunded_in(period, undone.join(RefundLine.order_line))


def refunded_line_sums(period: Period) -> Sums:
    amounts = _sums(refunds=RefundLine.amount, tax_refunded=RefundLine.tax)
    return refunded_margin_sums(period).add_columns(*amounts.selected_columns)


def revenue_by_product(period: Period) -> Subquery:
    """Of each product that was sold or refunded."""
    product = OrderLine.product_id
    sold = margin_sums(period).with_only_columns(product, OrderLine.total.label("amount"))
    refunded = refunded_margin_sums(period).with_only_columns(product, -RefundLine.amount)
    lines = sold.union_all(refunded).subquery()
    revenue = func.sum(lines.c.amount).label("revenue")
    return select(lines.c.product_id, revenue).group_by(lines.c.product_id).subquery()


def _sums(**amounts: SQLColumnExpression[Any] | int) -> Sums:
    """A line without a cost gives NULL for its margin, which SUM leaves out."""
    return select(*(func.sum(amount).label(name) for name, amount in amounts.items()))


def _if_included(tax: SQLColumnExpression[int]) -> ColumnElement[int]:
    return case((Order.tax_included, tax), else_=0)


def _refunded_in(period: Period, sums: Sums) -> Sums:
    standing = sums.join(RefundProgress, RefundProgress.refund_id == Refund.id)
    return standing.where(COUNTS_AGAINST_ORDER, period.covers(Refund.created_at))
