from flask import Blueprint, redirect, render_template, request
from werkzeug.wrappers import Response
from wtforms import HiddenField, StringField

from blueprints.cart.limits import checkout_limit
from blueprints.checkout.ways_back import to_pages
from blueprints.core.forms import Form, parse_query
from blueprints.market import signed_in_seller
from shop.core.i18n import _l
from shop.core.money import to_major
from shop.core.paging import Paging
from shop.market.boosts import buying, plans
from shop.market.listings.finding import own_listing

bp = Blueprint("market_boosts", __name__, url_prefix="/sell")
bp.add_app_template_global(plans.plans_on_sale, "boost_plans")
bp.add_app_template_global(plans.TIER_NAMES.get, "tier_name")


class BoostForm(Form):
    tier = HiddenField()
    email = StringField(_l("Email for your receipt"))


@bp.route("/listings/<id:listing_id>/boost", methods=["GET", "POST"])
@checkout_limit
def choose_boost(listing_id: int) -> Response:
    seller, form = signed_in_seller(), BoostForm()
    if form.is_submitted():
        with form.showing_errors():
            shown = request.form.get(f"{form.tier.data}_price")
            new = form.parse(buying.NewBoost, expected_price=shown)
            started = buying.buy_boost(seller, listing_id, new, to_pages)
            return redirect(started.pay_page or started.order.private_path, 303)
    listing = own_listing(seller, listing_id)
    return form.render("market/boosts/choose.html", listing=listing, to_major=to_major)


@bp.get("/boosts")
def show_history() -> str:
    page = buying.boosts_of_seller(signed_in_seller(), parse_query(Paging))
    return render_template("market/boosts/history.html", page=page)
