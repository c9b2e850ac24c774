"""Counted from the database with the person locked, so they hold on every route and machine."""

from datetime import timedelta

from sqlalchemy import ColumnElement, select

from shop.core import clock
from shop.core.database import Model, db
from shop.core.errors import Conflict, TooManyRequests
from shop.core.i18n import _
from shop.market.requests.finding import count_where
from shop.market.requests.models import BuyRequest, Offer, OfferStatus, RequestStatus

OPEN_REQUESTS = 10
REQUESTS_AN_HOUR = 5
OFFERS_AN_HOUR = 30
OFFERS_ON_A_REQUEST = 50
TRIES_AT_A_REQUEST = 3  # Each one notifies the buyer and opens a conversation.


def allow_request(buyer_id: int) -> None:
    theirs = BuyRequest.buyer_id == buyer_id
    if count_where(BuyRequest, theirs, BuyRequest.status == RequestStatus.ACTIVE) >= OPEN_REQUESTS:
        detail = _("You can have %(n)d requests open. Close one first.", n=OPEN_REQUESTS)
        raise Conflict("too_many_open_requests", _("Too many open requests"), detail=detail)
    if wait := _wait(BuyRequest, theirs, REQUESTS_AN_HOUR):
        problem = _("You have posted many requests in the last hour. Try again later.")
        raise TooManyRequests("posting_too_fast", problem, retry_after=wait)


def allow_offer(seller_id: int, request: BuyRequest) -> None:
    theirs, here = Offer.seller_id == seller_id, Offer.request_id == request.id
    if count_where(Offer, theirs, here, Offer.status == OfferStatus.PENDING):
        detail = _("You already have an offer on this request. Withdraw it to make another.")
        raise Conflict("offer_pending", _("Offer already made"), detail=detail)
    if count_where(Offer, theirs, here) >= TRIES_AT_A_REQUEST:
        raise Conflict("no_more_offers", _("You cannot make any more offers on this request."))
    if request.offer_count >= OFFERS_ON_A_REQUEST:
        raise Conflict("request_full", _("This request has as many offers as it can take."))
    if wait := _wait(Offer, theirs, OFFERS_AN_HOUR):
        problem = _("You have made many offers in the last hour. Try again later.")
        raise TooManyRequests("offering_too_fast", problem, retry_after=wait)


def _wait(model: type[Model], theirs: ColumnElement[bool], most: int) -> int:
    """Seconds until the hour has room for one more."""
    start = clock.now() - timedelta(hours=1)
    times = db.session.scalars(
        select(model.created_at).where(theirs, model.created_at > start)
    ).all()
    return int((min(times) - start).total_seconds()) + 1 if len(times) >= most else 0
