from flask import Blueprint, flash, redirect, render_template, request
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_query
from blueprints.core.visitor import signed_in_customer
from blueprints.market.requests.forms import FilterForm, OfferForm, RequestForm
from shop.core.i18n import _
from shop.core.inputs import Id, Input
from shop.core.money import json_amount
from shop.market.requests import finding, offers, posting

bp = Blueprint("market_requests", __name__)


class Repeat(Input):
    like: Id | None = None


@bp.get("/requests")
def browse() -> Response:
    signed_in_customer()
    form, page = FilterForm(request.args), None
    with form.showing_errors():
        page = finding.browse(parse_query(finding.RequestFilters, status="active"))
    return form.render("market/requests/browse.html", page=page)


@bp.route("/requests/new", methods=["GET", "POST"])
def post() -> Response:
    buyer, form = signed_in_customer(), RequestForm()
    if form.is_submitted():
        with form.showing_errors():
            posted = posting.post_request(buyer, form.parse(posting.NewRequest))
            flash(_("Your request is posted. We will tell you when offers come."), "success")
            return redirect(posted.path, 303)
    elif earlier_id := parse_query(Repeat).like:
        earlier = finding.readable_request(buyer, earlier_id)
        form = RequestForm(obj=earlier)
        form.budget_min.data = str(json_amount(earlier.budget_min))
        form.budget_max.data = str(json_amount(earlier.budget_max))
    return form.render("market/requests/new.html")


@bp.route("/requests/<id:request_id>", methods=["GET", "POST"])
def show(request_id: int) -> Response:
    """The buyer's offers, or a seller's own offer and the form for making it."""
    customer, form = signed_in_customer(), OfferForm()
    wanted = finding.readable_request(customer, request_id)
    if form.is_submitted():
        with form.showing_errors():
            offers.make_offer(customer, form.parse(offers.NewOffer, request_id=request_id))
            flash(_("Your offer is sent."), "success")
            return redirect(wanted.path, 303)
    return form.render(
        "market/requests/request.html",
        wanted=wanted,
        offers=finding.offers_seen_by(customer, wanted),
        deal=finding.deal_on(customer, wanted),
    )


@bp.post("/requests/<id:request_id>/close")
def close(request_id: int) -> Response:
    closed = posting.close_request(signed_in_customer(), request_id)
    flash(_("Your request is closed."), "success")
    return redirect(closed.path, 303)


@bp.get("/account/requests")
def own_requests() -> str:
    page = finding.requests_of(signed_in_customer(), parse_query(finding.OwnRequests))
    return render_template("market/requests/own.html", page=page)
