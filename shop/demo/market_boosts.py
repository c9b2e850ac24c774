"""Prices for the three boosts, and one that a sample seller has paid for."""

from sqlalchemy import select

from shop.core.database import atomic, db
from shop.demo.market_listings import sample_sellers
from shop.demo.market_sales import pay_by_card
from shop.market.boosts.buying import NewBoost, order_boost
from shop.market.boosts.plans import PlanTerms, set_plan
from shop.market.listings.models import BoostTier, SellerListing

PRICES_AND_DAYS = {
    BoostTier.BRONZE: (1000, 3),
    BoostTier.SILVER: (2500, 7),
    BoostTier.GOLD: (6000, 14),
}


def seed_boost_plans() -> None:
    for tier, (price, days) in PRICES_AND_DAYS.items():
        set_plan(None, tier, PlanTerms.parse({"price": price, "days": days}))


@atomic
def seed_boost() -> None:
    seller = sample_sellers()[0]
    theirs = select(SellerListing.id).filter_by(seller_id=seller.id).order_by(SellerListing.id)
    listing_id = db.session.scalars(theirs.limit(1)).one()
    pay_by_card(order_boost(seller, listing_id, NewBoost(tier=BoostTier.GOLD)))
