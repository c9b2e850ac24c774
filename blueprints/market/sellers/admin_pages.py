from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.sellers.forms import MarketSettingsForm
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market import settings
from shop.market.moderation import applications
from shop.staff.roles import Permission

QUEUE = "/admin/market/sellers"

bp = Blueprint("market_sellers_admin", __name__, url_prefix="/admin/market")


@bp.get("/sellers")
@requires(Permission.MODERATION)
def queue() -> str:
    page = applications.waiting_sellers(parse_query(Paging))
    return render_template("market/sellers/admin_queue.html", page=page)


@bp.get("/sellers/all")
@requires(Permission.MODERATION)
def list_sellers() -> str:
    search = parse_query(applications.SellerSearch)
    page = applications.search_sellers(search)
    return render_template("market/sellers/admin_list.html", page=page, search=search)


@bp.post("/sellers/<id:seller_id>/approve")
@requires(Permission.MODERATION)
def approve(seller_id: int) -> Response:
    given = parse_posted(applications.SellerApproval)
    seller = applications.approve_seller(signed_in_staff(), seller_id, given)
    flash(_("%(name)s is approved.", name=seller.business_name), "success")
    return go_back(QUEUE)


@bp.post("/sellers/<id:seller_id>/reject")
@requires(Permission.MODERATION)
def reject(seller_id: int) -> Response:
    given = parse_posted(applications.SellerRejection)
    seller = applications.reject_seller(signed_in_staff(), seller_id, given)
    flash(_("Rejected. %(name)s has been told why.", name=seller.business_name), "success")
    return go_back(QUEUE)


@bp.post("/sellers/<id:seller_id>/listing-limit")
@requires(Permission.MODERATION)
def change_limit(seller_id: int) -> Response:
    given = parse_posted(applications.LimitChange)
    seller = applications.change_limit(signed_in_staff(), seller_id, given)
    flash(_("The listing limit is now %(n)d.", n=seller.listing_limit), "success")
    return go_back(QUEUE)


@bp.route("/settings", methods=["GET", "POST"])
@requires(Permission.SETTINGS)
def terms() -> Response:
    now = settings.MarketSettings.load()
    form = MarketSettingsForm(data=dict(now, commission_percent=now.commission.rstrip("%")))
    if form.is_submitted():
        with form.showing_errors():
            settings.change_settings(signed_in_staff(), form.parse(settings.MarketSettingsChanges))
            flash(_("Your settings are saved."), "success")
            return redirect("/admin/market/settings", 303)
    return form.render("market/sellers/admin_settings.html")
