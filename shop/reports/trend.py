"""The latest days against the days before them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from shop.catalog.models import Product
from shop.core.database import db
from shop.core.money import portion
from shop.orders.models import Order, OrderLine
from shop.payments.refunds.models import Refund
from shop.reports.figures import Figures, paid_in, refund_sums, takings, tally
from shop.reports.periods import Period


@dataclass(frozen=True)
class DayTakings:
    day: date
    orders: int
    revenue: int


@dataclass(frozen=True)
class Trend:
    period: Period
    current: Figures
    previous: Figures
    days: list[DayTakings]
    previous_days: list[DayTakings]

    @property
    def change(self) -> dict[str, int | None]:
        return {
            name: percent_change(getattr(self.previous, name), getattr(self.current, name))
            for name in ("revenue", "orders", "average_order")
        }


@dataclass(frozen=True)
class TopProduct:
    id: int
    name: str
    units: int
    sales: int


def percent_change(before: int, after: int) -> int | None:
    """None if there was nothing to grow from."""
    return portion(after - before, 100, before) if before > 0 else None


def trend_over(period: Period) -> Trend:
    (current, days), (previous, previous_days) = _daily(period), _daily(period.previous)
    return Trend(period, current, previous, days, previous_days)


def top_products(period: Period, limit: int) -> list[TopProduct]:
    """The store's own, by what buyers paid for them, before refunds."""
    units, sales = (
        func.sum(OrderLine.quantity).label("units"),
        func.sum(OrderLine.total).label("sales"),
    )
    best = (
        select(OrderLine.product_id, units, sales)
        .join_from(Order, OrderLine)
        .where(paid_in(period, OrderLine.order_id), OrderLine.seller_id.is_(None))
        .group_by(OrderLine.product_id)
        .order_by(sales.desc(), OrderLine.product_id)
        .limit(limit)
        .subquery()
    )
    rows = db.session.execute(
        select(Product.id, Product.name, best.c.units, best.c.sales)
        .join(best, best.c.product_id == Product.id)
        .order_by(best.c.sales.desc(), Product.id)
    )
    return [TopProduct(each, name, int(units), int(paid)) for each, name, units, paid in rows]


def _daily(period: Period) -> tuple[Figures, list[DayTakings]]:
    found = tally(
        (takings(period), [period.day_number(Order.paid_at)]),
        (refund_sums(period), [period.day_number(Refund.created_at)]),
    )
    daily = {day: found[(n,)] for n, day in enumerate(period.days)}
    days = [DayTakings(day, sums.orders, sums.revenue) for day, sums in daily.items()]
    return sum(daily.values(), Figures()), days
