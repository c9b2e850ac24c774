from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_query
from blueprints.core.visitor import signed_in_customer
from blueprints.market import signed_in_seller
from blueprints.market.requests.forms import AlertForm
from shop.core.i18n import _
from shop.market.requests import alerts, finding, offers

bp = Blueprint("market_offers", __name__, url_prefix="/sell")


@bp.get("/offers")
def own_offers() -> str:
    page = finding.offers_of(signed_in_seller(), parse_query(finding.OwnOffers))
    return render_template("market/requests/offers.html", page=page)


@bp.post("/offers/<id:offer_id>/withdraw")
def withdraw(offer_id: int) -> Response:
    wanted = offers.withdraw_offer(signed_in_customer(), offer_id).request
    flash(_("Your offer is withdrawn."), "success")
    return redirect(wanted.path if wanted.is_public else "/sell/offers", 303)


@bp.route("/offers/alerts", methods=["GET", "POST"])
def own_alerts() -> Response:
    seller, form = signed_in_seller(), AlertForm()
    if form.is_submitted():
        with form.showing_errors():
            alerts.add_alert(seller.customer, form.parse(finding.Interest))
            flash(_("We will tell you when a new request matches."), "success")
            return redirect("/sell/offers/alerts", 303)
    return form.render("market/requests/alerts.html", alerts=alerts.alerts_of(seller))


@bp.post("/offers/alerts/<id:alert_id>/delete")
def delete_alert(alert_id: int) -> Response:
    alerts.delete_alert(signed_in_customer(), alert_id)
    flash(_("Alert deleted"), "success")
    return redirect("/sell/offers/alerts", 303)
