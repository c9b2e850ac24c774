"""Sales by day, by product and by payment channel. Each report's rows add up to the same totals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, SQLColumnExpression, String, func, select

from shop.catalog.models import Product
from shop.core.database import db
from shop.core.i18n import _, _l
from shop.core.paging import Page, PageSize, Paging
from shop.orders.models import Order, OrderLine, OrderStatus, PaymentMethod
from shop.payments.models import Payment
from shop.payments.refunds.models import Refund
from shop.payments.settings import METHOD_NAMES
from shop.reports import figures
from shop.reports.figures import PAID_FOR_IT, Figures, tally
from shop.reports.periods import DateRange, Period

CHANNEL_NAMES = {
    "card": _l("Card"),
    "bank": _l("Bank account"),
    "bank_transfer": _l("Transfer"),
    "ussd": _l("USSD"),
    "qr": _l("QR code"),
    "eft": _l("EFT"),
    "mobile_money": _l("Mobile money"),
    "apple_pay": _l("Apple Pay"),
}


class Breakdown(StrEnum):
    DAY = "day"
    PRODUCT = "product"
    CHANNEL = "channel"


class SalesQuery(DateRange):
    by: Breakdown = Breakdown.DAY


class SalesPaging(Paging, SalesQuery):
    per_page: PageSize = 50


@dataclass(frozen=True)
class Row:
    key: str  # A date, a product's id, "other", or a channel such as "paystack:card".
    label: str
    figures: Figures


@dataclass(frozen=True)
class Unpaid:
    orders: int
    amount: int


@dataclass(frozen=True)
class SalesReport:
    by: Breakdown
    period: Period
    rows: Sequence[Row]
    totals: Figures
    unpaid: Unpaid  # Placed in the period and still awaited. In no other figure.
    row_count: int | None = None  # Of the whole report, when `rows` are only the page asked for.

    def page(self, paging: Paging) -> Page[Row]:
        if self.row_count is not None:
            return Page(self.rows, paging.page, paging.per_page, self.row_count)
        shown = self.rows[paging.skipped :][: paging.per_page]
        return Page(shown, paging.page, paging.per_page, len(self.rows))


def sales_report(query: SalesQuery) -> SalesReport:
    period = query.period()
    if query.by is Breakdown.PRODUCT and isinstance(query, Paging):
        return _page_by_product(period, query)
    build = {
        Breakdown.DAY: _by_day,
        Breakdown.PRODUCT: _by_product,
        Breakdown.CHANNEL: _by_channel,
    }
    rows, totals = build[query.by](period)
    return SalesReport(query.by, period, rows, totals, _unpaid(period))


def _by_day(period: Period) -> tuple[list[Row], Figures]:
    paid, refunded = [period.day_number(Order.paid_at)], [period.day_number(Refund.created_at)]
    found = tally(
        (figures.order_sums(period), paid),
        (figures.margin_sums(period), paid),
        (figures.refund_sums(period), refunded),
        (figures.refunded_margin_sums(period), refunded),
    )
    rows = [Row(str(day), str(day), found[(n,)]) for n, day in enumerate(period.days)]
    return rows[::-1], _total(rows)


def _by_channel(period: Period) -> tuple[list[Row], Figures]:
    channel: list[SQLColumnExpression[Any]] = [Payment.method, Payment.channel]
    found = tally(
        (figures.order_sums(period), channel),
        (figures.margin_sums(period).join(Payment, PAID_FOR_IT), channel),
        (figures.refund_sums(period).join(Refund.payment), channel),
        (figures.refunded_margin_sums(period).join(Refund.payment), channel),
    )
    rows = _best_first([_channel_row(*key, sums=sums) for key, sums in found.items()])
    return rows, _total(rows)


def _channel_row(method: PaymentMethod, channel: str, *, sums: Figures) -> Row:
    if method is not PaymentMethod.PAYSTACK or not channel:
        return Row(method.value, str(METHOD_NAMES[method]), sums)
    name = CHANNEL_NAMES.get(channel) or channel.replace("_", " ").capitalize()
    return Row(f"{method}:{channel}", f"{METHOD_NAMES[method]}: {name}", sums)


def _by_product(period: Period) -> tuple[list[Row], Figures]:
    rows = _product_rows(period)
    totals, rest = _beyond_goods(period, _total(rows))
    return rows + rest, totals


def _page_by_product(period: Period, paging: Paging) -> SalesReport:
    """A large store sells tens of thousands of products, so only the page's are worked out."""
    ids, products = _best_sellers(period, paging)
    rows = _product_rows(period, OrderLine.product_id.in_(ids))
    lines = tally((figures.line_totals(period), ()), (figures.refunded_line_sums(period), ()))
    totals, rest = _beyond_goods(period, lines[()])
    if 0 <= products - paging.skipped < paging.per_page:
        rows += rest
    row_count = products + len(rest)
    return SalesReport(Breakdown.PRODUCT, period, rows, totals, _unpaid(period), row_count)


def _best_sellers(period: Period, paging: Paging) -> tuple[list[int], int]:
    """The page's product ids, and how many products were sold or refunded."""
    revenues = figures.revenue_by_product(period)
    places = select(
        revenues.c.product_id,
        func.rank().over(order_by=revenues.c.revenue.desc()).label("place"),
        func.count().over().label("products"),
    ).subquery()
    ranked = (  # Names only break ties, so they are read no further than the page's end.
        select(Product.id, places.c.products)
        .join(places, places.c.product_id == Product.id)
        .where(places.c.place <= paging.skipped + paging.per_page)
        .order_by(places.c.place, Product.name, Product.id.cast(String))
    )
    if rows := db.session.execute(ranked.offset(paging.skipped).limit(paging.per_page)).all():
        return [row.id for row in rows], rows[0].products
    return [], db.session.scalars(select(func.count()).select_from(revenues)).one()


def _product_rows(period: Period, *conditions: ColumnElement[bool]) -> list[Row]:
    """A product that was renamed is one row, under the name it has now."""
    product: list[SQLColumnExpression[Any]] = [Product.id, Product.name]
    its_product = Product.id == OrderLine.product_id
    found = tally(
        *(
            (sums.join(Product, its_product).where(*conditions), product)
            for sums in (figures.line_sums(period), figures.refunded_line_sums(period))
        )
    )
    return _best_first([Row(str(each), name, sums) for (each, name), sums in found.items()])


def _beyond_goods(period: Period, goods: Figures) -> tuple[Figures, list[Row]]:
    """The report's totals, and a last row for whatever in them is no product's."""
    orders = tally((figures.order_sums(period), ()), (figures.refund_sums(period), ()))[()]
    totals = replace(
        orders,
        units=goods.units,
        known_margin=goods.known_margin,
        units_without_cost=goods.units_without_cost,
    )
    rest = replace(totals - goods, orders=0)
    if rest == Figures():
        return totals, []
    return totals, [Row("other", _("Delivery, fees and other refunds"), rest)]


def _best_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-row.figures.revenue, row.label, row.key))


def _total(rows: Sequence[Row]) -> Figures:
    columns = zip(*(vars(row.figures).values() for row in rows), strict=True)
    return Figures(*map(sum, columns))


def _unpaid(period: Period) -> Unpaid:
    awaited = select(func.count(), func.sum(Order.total)).where(Order.status == OrderStatus.PENDING)
    orders, amount = db.session.execute(awaited.where(period.covers(Order.placed_at))).one()
    return Unpaid(orders, int(amount or 0))
