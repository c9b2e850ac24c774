from flask import Blueprint
from pydantic import Field

from blueprints.core.operations import operation
from blueprints.core.schemas import Money, Schema
from blueprints.market.sellers.schemas import OwnSellerProfileOut
from shop.accounts.models import Customer
from shop.market.dashboard.overview import overview_of
from shop.market.sellers.finding import approved_seller

bp = Blueprint("market_dashboard_api", __name__)


class NextStepOut(Schema):
    code: str
    text: str
    path: str = Field(description="The store's own page for it.")


class DashboardEarningsOut(Schema):
    earned: Money
    paid: Money
    balance: Money


class SellerDashboardOut(Schema):
    seller: OwnSellerProfileOut
    listings: dict[str, int] = Field(description="How many are in each state.")
    listing_limit: int
    listings_left: int
    expiring_soon: int = Field(description="Active listings that end within a week.")
    views: int
    favorites: int
    sales_to_send: int
    unread_messages: int
    open_requests: int = Field(description="Other people's, which take offers.")
    pending_offers: int
    open_deals: int
    earnings: DashboardEarningsOut
    next_steps: list[NextStepOut]


@bp.get("/api/seller-profiles/me/dashboard")
@operation("Dashboard retrieved")
def get_dashboard(customer: Customer) -> SellerDashboardOut:
    """An approved seller's figures, and what they should do next."""
    return SellerDashboardOut.of(overview_of(approved_seller(customer)))
