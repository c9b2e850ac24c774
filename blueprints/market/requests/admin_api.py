from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.requests.schemas import DealsOut
from shop.market.requests.finding import DealSearch, search_deals
from shop.staff.roles import Permission

bp = Blueprint("market_deals_admin_api", __name__)


@bp.get("/api/admin/deals")
@operation("Deals retrieved", permission=Permission.MONEY)
def list_deals(query: DealSearch) -> DealsOut:
    """Every deal, newest first. Refund one through its `order_id`."""
    return DealsOut.of_page(search_deals(query))
