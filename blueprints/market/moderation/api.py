from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.moderation.schemas import ReportOut, ReportsOut
from blueprints.market.paging import MarketPagination
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.market.moderation import reporting

bp = Blueprint("market_reports_api", __name__, url_prefix="/api/reports")


@bp.post("")
@operation("Report received", status=201)
def file_report(body: reporting.NewReport, customer: Customer) -> ReportOut:
    """Report a listing, seller, user, message or review.

    404 for what you cannot see, 409 while your last report of it is pending, and 429 after ten
    reports in an hour.
    """
    return ReportOut.of(reporting.file_report(customer, body))


@bp.get("")
@operation("Reports retrieved")
def list_own_reports(query: Paging, customer: Customer) -> ReportsOut:
    """The reports you have made, newest first."""
    page = reporting.reports_by(customer, query)
    return ReportsOut(reports=page.items, pagination=MarketPagination.of(page))
