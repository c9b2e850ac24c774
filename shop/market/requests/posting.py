"""A buyer posts a request, and closes it."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.accounts.customers import require_active
from shop.accounts.models import Customer
from shop.catalog.menu import category_menu
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Forbidden, Invalid
from shop.core.i18n import _
from shop.core.inputs import Blankable, PositiveAmount, Text
from shop.core.text import fold, words
from shop.market.conditions import Condition
from shop.market.requests import alerts, limits, telling
from shop.market.requests.categories import InCategory
from shop.market.requests.finding import ShortText, readable_request, take_turn
from shop.market.requests.models import BuyRequest, Offer, OfferStatus, RequestStatus

Notes = Annotated[str, Text(1000, required=False, multiline=True)]


class NewRequest(InCategory):
    product_brand: ShortText = Field("", examples=["Apple"])
    product_model: ShortText = Field("", examples=["iPhone 13"])
    condition_pref: Annotated[Condition | None, Blankable] = Field(
        None, description="Null for any."
    )
    budget_min: PositiveAmount
    budget_max: PositiveAmount
    location_district: Annotated[str, Text(100)] = Field(examples=["Ikeja"])
    location_city: ShortText = Field("", examples=["Lagos"])
    notes: Notes = ""


class RequestClosed(Conflict):
    def __init__(self) -> None:
        super().__init__("request_closed", _("This request is closed."))


@atomic
def post_request(buyer: Customer, new: NewRequest) -> BuyRequest:
    category = new.chosen_category()
    if category is None and category_menu().branches:
        raise Invalid(category_id=_("Choose one of the store's categories."))
    if new.budget_max < new.budget_min:
        raise Invalid(budget_max=_("The budget cannot end lower than it starts."))
    title = f"{new.product_brand} {new.product_model}".strip() or (category and category.name)
    if not title:
        raise Invalid(product_model=_("This is required."))
    take_turn(buyer.id)
    require_active(buyer)
    limits.allow_request(buyer.id)
    searched = words(f"{title} {new.notes} {new.location_district}")
    request = BuyRequest(
        **{name: value for name, value in new if name not in InCategory.model_fields},
        buyer_id=buyer.id,
        category_id=category.id if category else None,
        title=title,
        folded_city=fold(new.location_city),
        folded_text="".join(f" {word}" for word in searched),
    )
    db.session.add(request)
    db.session.flush()
    alerts.announce_later(request)
    return request


@atomic
def close_request(buyer: Customer, request_id: int) -> BuyRequest:
    request = readable_request(buyer, request_id)
    if request.buyer_id != buyer.id:
        raise Forbidden(_("Only the buyer can do this."))
    take_turn(buyer.id)
    if request.status is RequestStatus.CLOSED:
        raise RequestClosed
    shut(request)
    return request


def remove_request(request: BuyRequest) -> None:
    """For staff, with the buyer locked. A deal that was made on it stands."""
    request.was_removed = True
    if request.status is RequestStatus.ACTIVE:
        shut(request)


def shut(request: BuyRequest) -> None:
    """With the buyer locked: close it, and turn down the offers that are still waiting."""
    request.status, request.closed_at = RequestStatus.CLOSED, clock.now()
    waiting = select(Offer).filter_by(request_id=request.id, status=OfferStatus.PENDING)
    for offer in db.session.scalars(waiting.order_by(Offer.id)).all():
        offer.status = OfferStatus.REJECTED
        telling.of_rejection(offer)
