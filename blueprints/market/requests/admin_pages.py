from flask import Blueprint, render_template

from blueprints.core.forms import parse_query
from blueprints.core.visitor import requires
from shop.market.requests.finding import DealSearch, search_deals
from shop.staff.roles import Permission

bp = Blueprint("market_deals_admin", __name__)


@bp.get("/admin/market/deals")
@requires(Permission.MONEY)
def list_deals() -> str:
    search = parse_query(DealSearch)
    page = search_deals(search)
    return render_template("market/requests/admin_deals.html", page=page, search=search)
