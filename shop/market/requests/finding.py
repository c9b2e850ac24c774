"""Requests, offers and deals, as each person may see them."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated, TypeVar

from pydantic import Field
from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import joinedload

from shop.accounts.models import Customer
from shop.catalog.menu import Branch
from shop.core.database import Model, db
from shop.core.errors import Forbidden, NotFound
from shop.core.i18n import _
from shop.core.inputs import Amount, Text
from shop.core.paging import Page, Paging, paginate
from shop.core.text import fold, words
from shop.market.chat.events import lock_people
from shop.market.conditions import Condition
from shop.market.requests.categories import InCategory
from shop.market.requests.models import (
    BuyRequest,
    Deal,
    DealStatus,
    Offer,
    OfferStatus,
    RequestStatus,
)
from shop.market.sellers.models import Seller

M = TypeVar("M", bound=Model)

ShortText = Annotated[str, Text(100, required=False)]


class Interest(InCategory):
    """What a filter and an alert have in common."""

    location_city: ShortText = ""
    search: ShortText = Field("", description="Words in the brand, model, notes or district.")


class RequestFilters(Interest, Paging):
    status: RequestStatus = RequestStatus.ACTIVE
    condition_pref: Condition | None = Field(None, description="Includes those that take any.")
    price: Amount | None = Field(None, description="Only those whose budget reaches this.")


class OwnRequests(Paging):
    status: RequestStatus | None = None


class OwnOffers(Paging):
    status: OfferStatus | None = None


class DealRole(StrEnum):
    BUYER = "buyer"
    SELLER = "seller"


class OwnDeals(Paging):
    status: DealStatus | None = None
    role: DealRole | None = None


class DealSearch(Paging):
    status: DealStatus | None = None
    awaiting_refund: bool = Field(False, description="Cancelled, paid and not refunded in full.")


class RequestMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("request_not_found", _("Request not found"))


class DealMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("deal_not_found", _("Deal not found"))


def take_turn(*customer_ids: int) -> None:
    """Lock the buyer, and any seller concerned, and forget what was read while waiting."""
    lock_people(customer_ids)
    db.session.expire_all()


def count_where(model: type[Model], *conditions: ColumnElement[bool]) -> int:
    return db.session.execute(select(func.count(model.id)).where(*conditions)).scalar_one()


def matching(category: Branch | None, city: str, search: str) -> list[ColumnElement[bool]]:
    conditions = [BuyRequest.folded_text.contains(f" {word}") for word in words(search)]
    if category:
        conditions.append(BuyRequest.category_id.in_(category.family))
    if city:
        conditions.append(BuyRequest.folded_city == fold(city))
    return conditions


def browse(wanted: RequestFilters) -> Page[BuyRequest]:
    meeting = matching(wanted.chosen_category(), wanted.location_city, wanted.search)
    if wanted.condition_pref:
        preference = BuyRequest.condition_pref
        meeting.append((preference == wanted.condition_pref) | preference.is_(None))
    if wanted.price:
        meeting.append(BuyRequest.budget_max >= wanted.price)
    return _page(BuyRequest, select(BuyRequest).where(BuyRequest.public(), *meeting), wanted)


def requests_of(buyer: Customer, wanted: OwnRequests) -> Page[BuyRequest]:
    return _page(BuyRequest, select(BuyRequest).filter_by(buyer_id=buyer.id), wanted)


def readable_request(customer: Customer, request_id: int) -> BuyRequest:
    request = db.session.get(BuyRequest, request_id)
    if request and (request.buyer_id == customer.id or request.is_public):
        return request
    raise RequestMissing


def get_offer(offer_id: int) -> Offer:
    if offer := db.session.get(Offer, offer_id):
        return offer
    raise NotFound("offer_not_found", _("Offer not found"))


def offers_seen_by(customer: Customer, request: BuyRequest) -> Sequence[Offer]:
    """The buyer sees every seller's, cheapest first. A seller sees only their own, newest first."""
    query = _offers().filter_by(request_id=request.id)
    if request.buyer_id == customer.id:
        query = query.where(Offer.shown_to_buyer()).order_by(Offer.price, Offer.id)
    else:
        query = query.where(Offer.seller.has(customer_id=customer.id)).order_by(Offer.id.desc())
    return db.session.scalars(query).all()


def offers_on(customer: Customer, request_id: int) -> Sequence[Offer]:
    request = readable_request(customer, request_id)
    offers = offers_seen_by(customer, request)
    if not offers and request.buyer_id != customer.id:
        raise Forbidden(_("Offers are private to the buyer and the seller who made them."))
    return offers


def offers_of(seller: Seller, wanted: OwnOffers) -> Page[Offer]:
    theirs = _offers().filter_by(seller_id=seller.id)
    return _page(
        Offer, theirs.options(joinedload(Offer.request).joinedload(BuyRequest.buyer)), wanted
    )


def party_to_deal(customer: Customer, role: DealRole | None = None) -> ColumnElement[bool]:
    buying = Deal.buyer_id == customer.id
    selling = (
        Deal.seller_id == select(Seller.id).filter_by(customer_id=customer.id).scalar_subquery()
    )
    return {DealRole.BUYER: buying, DealRole.SELLER: selling, None: buying | selling}[role]


def deals_of(customer: Customer, wanted: OwnDeals) -> Page[Deal]:
    return _page(Deal, _deals().where(party_to_deal(customer, wanted.role)), wanted)


def own_deal(customer: Customer, deal_id: int) -> Deal:
    if deal := db.session.scalar(_deals().filter_by(id=deal_id).where(party_to_deal(customer))):
        return deal
    raise DealMissing


def deal_on(customer: Customer, request: BuyRequest) -> Deal | None:
    theirs = select(Deal).filter_by(request_id=request.id).where(party_to_deal(customer))
    return db.session.scalar(theirs)


def search_deals(wanted: DealSearch) -> Page[Deal]:
    """For staff."""
    query = _deals().where(Deal.awaiting_refund()) if wanted.awaiting_refund else _deals()
    return _page(Deal, query, wanted)


def _offers() -> Select[Offer]:
    return select(Offer).options(joinedload(Offer.seller), joinedload(Offer.conversation))


def _deals() -> Select[Deal]:
    return select(Deal).options(
        *map(joinedload, (Deal.request, Deal.buyer, Deal.order)),
        joinedload(Deal.offer).joinedload(Offer.conversation),
        joinedload(Deal.seller).joinedload(Seller.customer),
    )


def _page(
    model: type[M],
    query: Select[M],
    wanted: RequestFilters | OwnRequests | OwnOffers | OwnDeals | DealSearch,
) -> Page[M]:
    narrowed = query.filter_by(status=wanted.status) if wanted.status else query
    return paginate(narrowed.order_by(model.id.desc()), wanted)
