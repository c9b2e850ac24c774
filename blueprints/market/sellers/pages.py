from flask import Blueprint, flash, redirect, render_template
from flask.typing import ResponseReturnValue

from blueprints.core.forms import parse_query
from blueprints.core.limits import limiter
from blueprints.core.visitor import signed_in_customer
from blueprints.market import current_seller, signed_in_seller
from blueprints.market.sellers.forms import PROFILE_WRITES, SellerForm
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market.dashboard.overview import overview_of
from shop.market.listings.finding import listings_of_seller
from shop.market.sellers import profiles
from shop.market.sellers.finding import public_seller
from shop.market.sellers.models import SellerStatus
from shop.market.settings import MarketSettings

bp = Blueprint("market_sellers", __name__)


@bp.route("/sell", methods=["GET", "POST"])
@limiter.limit(PROFILE_WRITES, methods=["POST"], override_defaults=False)
def sell() -> ResponseReturnValue:
    """The invitation, then the application, and once approved the dashboard."""
    seller = current_seller()
    form = SellerForm(obj=seller)
    if form.is_submitted():
        customer = signed_in_customer()
        with form.showing_errors():
            if seller and seller.status is not SellerStatus.REJECTED:
                profiles.change_profile(customer, form.parse(profiles.SellerChanges))
                flash(_("Your changes are saved."), "success")
            else:
                profiles.apply_to_sell(customer, form.parse(profiles.SellerApplication))
            return redirect("/sell", 303)
    elif seller and seller.is_trading:
        return render_template("market/dashboard/home.html", now=overview_of(seller))
    return form.render("market/sellers/apply.html", seller=seller, terms=MarketSettings.load())


@bp.route("/sell/profile", methods=["GET", "POST"])
@limiter.limit(PROFILE_WRITES, methods=["POST"], override_defaults=False)
def edit_profile() -> ResponseReturnValue:
    seller = signed_in_seller()
    form = SellerForm(obj=seller)
    if form.is_submitted():
        with form.showing_errors():
            profiles.change_profile(seller.customer, form.parse(profiles.SellerChanges))
            flash(_("Your changes are saved."), "success")
            return redirect("/sell/profile", 303)
    elif seller.proposed_name:
        form.business_name.data = seller.proposed_name
    return form.render("market/sellers/profile.html", seller=seller, terms=MarketSettings.load())


@bp.get("/sellers/<id:seller_id>")
def show_seller(seller_id: int) -> str:
    seller = public_seller(seller_id)
    page = listings_of_seller(seller, parse_query(Paging, per_page=24))
    return render_template("market/sellers/seller.html", seller=seller, page=page)
