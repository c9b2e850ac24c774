from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Empty
from blueprints.market.requests.schemas import (
    FullRequestOut,
    OfferOut,
    OffersOut,
    OwnOffersOut,
    RequestAlertOut,
    RequestAlertsOut,
    RequestsOut,
)
from shop.accounts.models import Customer
from shop.market.requests import alerts, finding, offers, posting
from shop.market.sellers.finding import approved_seller

bp = Blueprint("market_requests_api", __name__, url_prefix="/api")


@bp.post("/requests")
@operation("Request posted", status=201)
def post_request(body: posting.NewRequest, customer: Customer) -> FullRequestOut:
    """Say what you want to buy. Give either `category` or `category_id`."""
    return FullRequestOut.describe(posting.post_request(customer, body))


@bp.get("/requests")
@operation("Requests retrieved")
def browse_requests(query: finding.RequestFilters, customer: Customer) -> RequestsOut:
    """Buyers' requests, newest first. A category includes those under it."""
    return RequestsOut.of_page(finding.browse(query))


@bp.get("/requests/my")
@operation("Requests retrieved")
def list_own_requests(query: finding.OwnRequests, customer: Customer) -> RequestsOut:
    """Your requests, newest first."""
    return RequestsOut.of_page(finding.requests_of(customer, query))


@bp.get("/requests/<id:request_id>")
@operation("Request retrieved")
def get_request(request_id: int, customer: Customer) -> FullRequestOut:
    """One request, open or closed."""
    return FullRequestOut.describe(finding.readable_request(customer, request_id))


@bp.put("/requests/<id:request_id>/close")
@operation("Request closed")
def close_request(request_id: int, customer: Customer) -> FullRequestOut:
    """Close your request, which rejects its pending offers."""
    return FullRequestOut.describe(posting.close_request(customer, request_id))


@bp.get("/requests/<id:request_id>/offers")
@operation("Offers retrieved")
def list_offers(request_id: int, customer: Customer) -> OffersOut:
    """For the buyer, every offer, cheapest first. For a seller, only their own."""
    return OffersOut.of(None, offers=finding.offers_on(customer, request_id))


@bp.post("/offers")
@operation("Offer sent", status=201)
def make_offer(body: offers.NewOffer, customer: Customer) -> OfferOut:
    """Make an offer, as an approved seller. One outside the budget is made, with a `warning`."""
    return OfferOut.of(offers.make_offer(customer, body))


@bp.get("/offers/my")
@operation("Offers retrieved")
def list_own_offers(query: finding.OwnOffers, customer: Customer) -> OwnOffersOut:
    """Your offers as a seller, newest first."""
    page = finding.offers_of(approved_seller(customer), query)
    return OwnOffersOut.of(page, offers=page.items, pagination=page)


@bp.delete("/offers/<id:offer_id>")
@operation("Offer withdrawn")
def withdraw_offer(offer_id: int, customer: Customer) -> OfferOut:
    """Withdraw your pending offer."""
    return OfferOut.of(offers.withdraw_offer(customer, offer_id))


@bp.get("/request-alerts")
@operation("Alerts retrieved")
def list_alerts(customer: Customer) -> RequestAlertsOut:
    """Which new requests you are told of, as a seller."""
    return RequestAlertsOut.of(None, alerts=alerts.alerts_of(approved_seller(customer)))


@bp.post("/request-alerts")
@operation("Alert saved", status=201)
def add_alert(body: finding.Interest, customer: Customer) -> RequestAlertOut:
    """Be told of new requests that match. An empty body matches them all."""
    return RequestAlertOut.of(alerts.add_alert(customer, body))


@bp.delete("/request-alerts/<id:alert_id>")
@operation("Alert deleted")
def delete_alert(alert_id: int, customer: Customer) -> Empty:
    """Delete one of your alerts."""
    alerts.delete_alert(customer, alert_id)
    return []
