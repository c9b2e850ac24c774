"""What a member of staff sees on opening the panel. Pages and API share these rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from shop.catalog.models import Variant
from shop.core.hooks import Hook
from shop.core.i18n import _, _l
from shop.core.inputs import Input, Whole
from shop.core.store import today
from shop.fulfilment.finding import View, counts_needing_action
from shop.orders.models import Order
from shop.payments.register import count_needing_attention
from shop.reports import overview
from shop.reports.periods import MOST_DAYS, USUAL_DAYS, Period
from shop.reports.trend import TopProduct, Trend, top_products, trend_over
from shop.reviews.moderation import count_waiting
from shop.staff.models import Staff
from shop.staff.roles import Permission

LISTED, ORDERS_LISTED = 5, 10
_VIEW_LABELS = {
    View.TO_PACK: _l("To pack"),
    View.TO_SHIP: _l("To ship"),
    View.RETURNS: _l("Returns to answer"),
    View.UNPAID: _l("Awaiting payment"),
    View.TO_REFUND: _l("To refund"),
}


class DashboardQuery(Input):
    days: Annotated[int, Whole(1, MOST_DAYS)] = Field(USUAL_DAYS, description="Ending today.")


@dataclass(frozen=True)
class Chore:
    key: str
    label: str
    path: str
    count: int


other_chores: Hook[[Staff], list[Chore]] = Hook()


@dataclass(frozen=True)
class Dashboard:
    """A part that the role may not see is None, or empty."""

    to_do: list[Chore]
    trend: Trend | None
    top_products: list[TopProduct]
    low_stock: Sequence[Variant]
    latest_orders: Sequence[Order]


def dashboard_for(staff: Staff, query: DashboardQuery) -> Dashboard:
    period, sees_sales = Period.ending(today(), query.days), staff.can(Permission.REPORTS)
    return Dashboard(
        to_do=_to_do(staff),
        trend=trend_over(period) if sees_sales else None,
        top_products=top_products(period, LISTED) if sees_sales else [],
        low_stock=overview.lowest_stock(LISTED) if staff.can(Permission.PRODUCTS) else [],
        latest_orders=overview.latest_orders(ORDERS_LISTED) if staff.can(Permission.ORDERS) else [],
    )


def _to_do(staff: Staff) -> list[Chore]:
    chores = []
    if staff.can(Permission.MONEY):
        label, path = _("Payments to check"), "/admin/payments?needs_attention=true"
        chores.append(Chore("payments", label, path, count_needing_attention()))
    if staff.can(Permission.ORDERS):
        counts = counts_needing_action()
        chores += [
            Chore(view.value, str(label), f"/admin/orders?view={view}", counts[view])
            for view, label in _VIEW_LABELS.items()
            if view is not View.TO_REFUND or staff.can(Permission.MONEY)
        ]
    if staff.can(Permission.MODERATION):
        label, path = _("Reviews to check"), "/admin/reviews?status=pending"
        chores.append(Chore("reviews", label, path, count_waiting()))
    return chores + [chore for more in other_chores(staff) for chore in more]
