from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.checkout import ways_back
from blueprints.core.forms import parse_query
from blueprints.core.visitor import signed_in_customer
from blueprints.market.requests.forms import CancellationForm, PaymentForm
from shop.core.i18n import _
from shop.market.ratings.purchases import Purchase
from shop.market.ratings.rating import rating_for
from shop.market.requests import deals, finding, paying
from shop.pricing.tax import TaxSettings

bp = Blueprint("market_deals", __name__)


@bp.post("/offers/<id:offer_id>/accept")
def accept(offer_id: int) -> Response:
    deal = deals.accept_offer(signed_in_customer(), offer_id)
    flash(_("You have a deal"), "success")
    return redirect(deal.path, 303)


@bp.get("/account/deals")
def own_deals() -> str:
    page = finding.deals_of(signed_in_customer(), parse_query(finding.OwnDeals))
    return render_template("market/requests/deals.html", page=page)


@bp.route("/account/deals/<id:deal_id>", methods=["GET", "POST"])
def show(deal_id: int) -> Response:
    """Its form starts the payment."""
    customer, form = signed_in_customer(), PaymentForm()
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(paying.DealPayment)
            started = paying.pay_for_deal(customer, deal_id, given, ways_back.to_pages)
            return redirect(started.pay_page or started.order.private_path, 303)
    deal = finding.own_deal(customer, deal_id)
    bought = Purchase.of_deal(deal)
    return form.render(
        "market/requests/deal.html",
        deal=deal,
        bought=bought,
        rating=rating_for(bought),
        tax=TaxSettings.load(),
    )


@bp.post("/account/deals/<id:deal_id>/complete")
def complete(deal_id: int) -> Response:
    deal = deals.complete_deal(signed_in_customer(), deal_id)
    flash(_("Deal completed"), "success")
    return redirect(Purchase.of_deal(deal).rating_path, 303)


@bp.route("/account/deals/<id:deal_id>/cancel", methods=["GET", "POST"])
def cancel(deal_id: int) -> Response:
    customer, form = signed_in_customer(), CancellationForm()
    deal = finding.own_deal(customer, deal_id)
    if form.is_submitted():
        with form.showing_errors():
            deals.cancel_deal(customer, deal_id, form.parse(deals.DealCancellation))
            flash(_("Deal cancelled"), "success")
            return redirect(deal.path, 303)
    elif not deal.is_open or deal.buyer_id != customer.id:
        return redirect(deal.path, 303)
    return form.render("market/requests/cancel.html", deal=deal)
