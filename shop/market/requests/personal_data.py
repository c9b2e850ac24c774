"""Requests, offers, deals and alerts in a customer's data export, and when their account closes."""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import Model, db, rows_changed
from shop.core.i18n import _
from shop.core.money import json_amount
from shop.market.requests.finding import DealRole, count_where, party_to_deal
from shop.market.requests.models import (
    BuyRequest,
    Deal,
    DealStatus,
    Offer,
    OfferStatus,
    RequestAlert,
    RequestStatus,
)
from shop.market.requests.posting import shut
from shop.market.sellers.finding import seller_of
from shop.market.sellers.models import Seller

# Nobody is kept for ever by something that only another person can end.
LONGEST_WAIT = timedelta(days=60)

AMOUNTS = ("budget_min", "budget_max", "price")
OF_A_REQUEST = (
    *("title", "category_id", "product_brand", "product_model", "condition_pref", "budget_min"),
    *("budget_max", "location_district", "location_city", "notes", "status", "closed_at"),
)
OF_AN_OFFER = ("request_id", "price", "availability", "condition_notes", "warranty_notes", "status")
OF_A_DEAL = (
    *("request_id", "offer_id", "seller_id", "status", "payment_status", "completed_at"),
    *("cancelled_at", "cancel_reason", "cancel_description"),
)
OF_AN_ALERT = ("category_id", "location_city", "search")


@belongings.records_of.add
def _export(customer: Customer) -> belongings.Records:
    whose = Seller.customer_id == customer.id
    return {
        "requests": _rows(BuyRequest, BuyRequest.buyer_id == customer.id, OF_A_REQUEST),
        "offers": _rows(Offer, Offer.seller.has(whose), OF_AN_OFFER),
        "deals": _rows(Deal, party_to_deal(customer), OF_A_DEAL),
        "request_alerts": _rows(RequestAlert, RequestAlert.seller.has(whose), OF_AN_ALERT),
    }


def _rows(
    model: type[Model], theirs: ColumnElement[bool], names: tuple[str, ...]
) -> list[dict[str, object]]:
    return [
        {
            name: json_amount(getattr(row, name)) if name in AMOUNTS else getattr(row, name)
            for name in ("id", *names, "created_at")
        }
        for row in db.session.scalars(select(model).where(theirs).order_by(model.id)).all()
    ]


@belongings.reasons_to_stay.add
def _unfinished_deals(customer: Customer) -> Iterator[str]:
    buying, selling = (party_to_deal(customer, role) for role in DealRole)
    is_open, lately = Deal.status == DealStatus.ACCEPTED, clock.now() - LONGEST_WAIT
    if count_where(Deal, buying, is_open):
        yield _("You have an open deal. Complete it or cancel it.")
    if count_where(Deal, selling, is_open, Deal.created_at > lately):
        yield _("A buyer has yet to complete or cancel a deal with you.")
    if count_where(Deal, buying | selling, Deal.awaiting_refund(), Deal.cancelled_at > lately):
        yield _("Money for a cancelled deal has yet to be settled.")


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """What was wanted and its price stay, for the other party. Notes and places go."""
    for request in db.session.scalars(select(BuyRequest).filter_by(buyer_id=customer.id)).all():
        if request.status is RequestStatus.ACTIVE:
            shut(request)
        request.notes = request.location_district = request.location_city = ""
        request.folded_city = request.folded_text = ""
    bought = update(Deal).filter_by(buyer_id=customer.id)
    rows_changed(bought.values(cancel_reason="", cancel_description=""))
    if seller := seller_of(customer):
        made = update(Offer).filter_by(seller_id=seller.id)
        rows_changed(made.values(availability="", condition_notes="", warranty_notes=""))
        waiting = made.filter_by(status=OfferStatus.PENDING)
        rows_changed(waiting.values(status=OfferStatus.WITHDRAWN, is_pending=None))
        rows_changed(delete(RequestAlert).filter_by(seller_id=seller.id))
