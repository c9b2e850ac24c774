"""Paying for a boost, and the record of those paid for."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import Select, select
from sqlalchemy.orm import joinedload

from shop.checkout import bespoke
from shop.checkout.starting import Started
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import Amount, Blankable, Email, Id, Input
from shop.core.paging import Page, Paging, paginate
from shop.market.boosts.models import Boost
from shop.market.boosts.plans import TIER_NAMES, plans_on_sale
from shop.market.listings.finding import own_listing
from shop.market.listings.models import BoostTier, SellerListing
from shop.market.sellers.models import Seller
from shop.orders.models import Order
from shop.payments.attempts import WayBackFor

HISTORY = "/sell/boosts"


class NewBoost(Input):
    tier: BoostTier
    expected_price: Annotated[Amount | None, Blankable] = Field(
        None, description="The price the seller was shown. Any other is refused."
    )
    email: Annotated[Email | None, Blankable] = Field(
        None, description="For the receipt, if the account has no email address."
    )


def buy_boost(seller: Seller, listing_id: int, new: NewBoost, way_back: WayBackFor) -> Started:
    return bespoke.pay(order_boost(seller, listing_id, new), way_back)


@atomic
def order_boost(seller: Seller, listing_id: int, new: NewBoost) -> Order:
    listing, plan = own_listing(seller, listing_id), plans_on_sale().get(new.tier)
    if not listing.is_public:
        raise Conflict("listing_not_active", _("Only an active listing can be boosted."))
    if plan is None or plan.price is None:
        raise Invalid(tier=_("That boost is not on sale."))
    if new.expected_price not in (None, plan.price):
        raise Conflict("price_changed", _("The price has changed. Check it, then confirm."))
    thing = bespoke.Bespoke(
        key=f"boost:{listing.id}:{new.tier}:{plan.days}",
        name=_("%(tier)s boost: %(title)s", tier=TIER_NAMES[new.tier], title=listing.title),
        price=plan.price,
        return_path=HISTORY,
    )
    order = bespoke.order_for(seller.customer, thing, new.email or "")
    if boost_for(order.id) is None:
        db.session.add(Boost(listing=listing, order=order, tier=new.tier, days=plan.days))
    return order


def boost_for(order_id: int) -> Boost | None:
    return db.session.scalar(select(Boost).filter_by(order_id=order_id))


class BoostSearch(Paging):
    seller_id: Id | None = None
    listing_id: Id | None = None


def paid_boosts(search: BoostSearch) -> Page[Boost]:
    query = _paid()
    if search.seller_id:
        query = query.where(Boost.listing.has(seller_id=search.seller_id))
    if search.listing_id:
        query = query.where(Boost.listing_id == search.listing_id)
    return paginate(query, search)


def boosts_of_seller(seller: Seller, paging: Paging) -> Page[Boost]:
    return paginate(_paid().where(Boost.listing.has(seller_id=seller.id)), paging)


def boosts_of_listing(seller: Seller, listing_id: int, paging: Paging) -> Page[Boost]:
    return paginate(_paid().filter_by(listing_id=own_listing(seller, listing_id).id), paging)


def _paid() -> Select[Boost]:
    listing = joinedload(Boost.listing).options(
        joinedload(SellerListing.product), joinedload(SellerListing.seller)
    )
    paid = select(Boost).where(Boost.ends_at.is_not(None)).order_by(Boost.id.desc())
    return paid.options(listing, joinedload(Boost.order))
