"""A seller makes an offer, and withdraws it."""

from pydantic import Field

from shop.accounts.models import Customer
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Forbidden
from shop.core.i18n import _
from shop.core.inputs import Id, Input, PositiveAmount
from shop.market.chat.blocking import require_reachable
from shop.market.chat.opening import open_for_offer
from shop.market.requests import limits, telling
from shop.market.requests.finding import ShortText, get_offer, readable_request, take_turn
from shop.market.requests.models import Offer, OfferStatus
from shop.market.requests.posting import Notes, RequestClosed
from shop.market.sellers.finding import approved_seller


class NewOffer(Input):
    request_id: Id
    price: PositiveAmount
    availability: ShortText = Field("", examples=["Immediate"])
    condition_notes: Notes = ""
    warranty_notes: Notes = ""


class OfferGone(Conflict):
    def __init__(self) -> None:
        super().__init__("offer_not_pending", _("This offer is no longer open."))


@atomic
def make_offer(customer: Customer, new: NewOffer) -> Offer:
    request = readable_request(customer, new.request_id)
    take_turn(request.buyer_id, customer.id)
    seller = approved_seller(customer)
    if request.buyer_id == customer.id:
        raise Conflict("own_request", _("You cannot make an offer on your own request."))
    if not request.is_open:
        raise RequestClosed
    require_reachable(customer, request.buyer)
    limits.allow_offer(seller.id, request)
    offer = Offer(**dict(new), seller_id=seller.id, status=OfferStatus.PENDING)
    db.session.add(offer)
    db.session.flush()
    open_for_offer(offer.id, request.buyer, seller, request.title, request.path)
    telling.of_offer(offer)
    return offer


@atomic
def withdraw_offer(customer: Customer, offer_id: int) -> Offer:
    offer = get_offer(offer_id)
    if offer.seller.customer_id != customer.id:
        raise Forbidden(_("Only the seller who made an offer can withdraw it."))
    take_turn(offer.request.buyer_id, customer.id)
    if not offer.is_pending:
        raise OfferGone
    offer.status = OfferStatus.WITHDRAWN
    telling.of_withdrawal(offer)
    return offer
