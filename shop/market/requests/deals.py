"""A buyer accepts an offer, and then completes the deal or cancels it."""

from typing import Annotated

from pydantic import Field

from shop.accounts.customers import require_active
from shop.accounts.models import Customer
from shop.checkout import bespoke
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Forbidden
from shop.core.hooks import Hook
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.market.requests import telling
from shop.market.requests.finding import get_offer, own_deal, take_turn
from shop.market.requests.models import Deal, DealStatus, OfferStatus
from shop.market.requests.offers import OfferGone
from shop.market.requests.posting import Notes, RequestClosed, shut

deal_completed: Hook[[Deal], None] = Hook()


class DealCancellation(Input):
    reason: Annotated[str, Text(200)] = Field(
        description="The seller reads it.", examples=["Seller didn't show"]
    )
    description: Notes = ""


@atomic
def accept_offer(buyer: Customer, offer_id: int) -> Deal:
    offer = get_offer(offer_id)
    request, seller = offer.request, offer.seller
    if request.buyer_id != buyer.id:
        raise Forbidden(_("Only the buyer can do this."))
    take_turn(buyer.id, seller.customer_id)
    if not request.is_open:
        raise RequestClosed
    if not (offer.is_pending and seller.is_trading):
        raise OfferGone
    offer.status = OfferStatus.ACCEPTED
    deal = Deal(request=request, offer=offer, buyer=buyer, seller=seller)
    db.session.add(deal)
    db.session.flush()
    shut(request)
    telling.of_deal(deal)
    return deal


@atomic
def complete_deal(buyer: Customer, deal_id: int) -> Deal:
    """A payment under way is left to arrive: the buyer has the goods, and the seller is owed."""
    deal = lock_open_deal(buyer, deal_id)
    deal.status, deal.completed_at = DealStatus.COMPLETED, clock.now()
    telling.of_completion(deal)
    deal_completed(deal)
    return deal


@atomic
def cancel_deal(buyer: Customer, deal_id: int, why: DealCancellation) -> Deal:
    """Nothing is refunded without staff, since the buyer may have the goods."""
    deal = lock_open_deal(buyer, deal_id)
    if deal.order_id:
        bespoke.withdraw(deal.order_id)  # It locks the order. Money that comes after this is late.
    deal.status, deal.cancelled_at = DealStatus.CANCELLED, clock.now()
    deal.cancel_reason, deal.cancel_description = why.reason, why.description
    telling.of_cancellation(deal)
    if deal.order and deal.unrefunded:
        telling.staff_of_money_held(deal, deal.order)
    return deal


def lock_open_deal(buyer: Customer, deal_id: int) -> Deal:
    deal = own_deal(buyer, deal_id)
    if deal.buyer_id != buyer.id:
        raise Forbidden(_("Only the buyer can do this."))
    take_turn(buyer.id, deal.seller.customer_id)
    require_active(buyer)
    if not deal.is_open:
        raise Conflict("deal_ended", _("This deal has already been completed or cancelled."))
    return deal
