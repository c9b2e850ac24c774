from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination
from blueprints.market.earnings.schemas import (
    EarningsOut,
    EarningsSummaryOut,
    LedgerEntryOut,
    SellerBalanceOut,
    SellerBalancesOut,
)
from shop.core.paging import Paging
from shop.market.earnings import by_hand, statement
from shop.market.sellers.finding import get_seller
from shop.reports.periods import DateRange
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_earnings_admin_api", __name__, url_prefix="/api/admin/earnings")


@bp.get("")
@operation("Balances retrieved", permission=Permission.MONEY)
def list_balances(query: statement.BalanceSearch) -> SellerBalancesOut:
    """The sellers who have sold anything, those furthest from zero first."""
    page = statement.balances(query)
    sellers = [SellerBalanceOut.of(each.seller, balance=each.balance) for each in page.items]
    return SellerBalancesOut(sellers=sellers, pagination=Pagination.of(page))


@bp.get("/totals")
@operation("Earnings retrieved", permission=Permission.REPORTS)
def get_earnings_totals(query: DateRange) -> EarningsSummaryOut:
    """All sellers together. `earned` is the part of the reports' revenue that is theirs."""
    return EarningsSummaryOut.of(statement.summary_over(query.period()))


@bp.get("/<id:seller_id>")
@operation("Earnings retrieved", permission=Permission.MONEY)
def get_sellers_earnings(seller_id: int, query: Paging) -> EarningsOut:
    """One seller's totals, balance and ledger."""
    return EarningsOut.of_page(get_seller(seller_id), query)


@bp.post("/<id:seller_id>/entries")
@operation("Entry recorded", status=201, permission=Permission.MONEY)
def record_entry(seller_id: int, body: by_hand.EntryByHand, staff: Staff) -> LedgerEntryOut:
    """Record that you paid the seller, that they paid you back, or that you forgive a debt."""
    return LedgerEntryOut.of(by_hand.record(staff, seller_id, body))
