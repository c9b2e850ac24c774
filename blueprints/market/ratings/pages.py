from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response
from wtforms import StringField, TextAreaField

from blueprints.core.forms import Form, parse_query
from blueprints.core.visitor import signed_in_customer
from shop.core.i18n import _, _l
from shop.core.paging import Paging
from shop.market.ratings.models import SellerRating
from shop.market.ratings.purchases import WhichPurchase, awaiting_rating, find_purchase
from shop.market.ratings.rating import NewRating, rate, rating_for, ratings_of
from shop.market.sellers.finding import public_seller
from shop.market.sellers.models import Seller

bp = Blueprint("market_ratings", __name__)
bp.add_app_template_global(awaiting_rating)


class RatingForm(Form):
    rating = StringField(_l("Your rating"))
    review_text = TextAreaField(_l("What should other buyers know?"))


@bp.app_template_global()
def latest_ratings(seller: Seller) -> Sequence[SellerRating]:
    return ratings_of(seller, Paging(per_page=3)).items


@bp.route("/account/rate", methods=["GET", "POST"])
def rate_seller() -> Response:
    buyer, form = signed_in_customer(), RatingForm()
    bought = find_purchase(buyer, parse_query(WhichPurchase))
    if form.is_submitted():
        with form.showing_errors():
            rate(buyer, form.parse(NewRating, **bought.key))
            flash(_("Thank you for your rating."), "success")
            return redirect(bought.path, 303)
    elif rating_for(bought):
        flash(_("You have already rated this."), "info")
        return redirect(bought.path, 303)
    return form.render("market/ratings/rate.html", bought=bought)


@bp.get("/sellers/<id:seller_id>/ratings")
def seller_ratings(seller_id: int) -> str:
    seller = public_seller(seller_id)
    page = ratings_of(seller, parse_query(Paging))
    return render_template("market/ratings/list.html", seller=seller, page=page)
