from shop.market.boosts.plans import PlanTerms, set_plan
from shop.market.listings.models import BoostTier

PRICES_AND_DAYS = {
    BoostTier.BRONZE: (1000, 3),
    BoostTier.SILVER: (2500, 7),
    BoostTier.GOLD: (6000, 14),
}


def seed_boost_plans() -> None:
    for tier, (price, days) in PRICES_AND_DAYS.items():
        set_plan(None, tier, PlanTerms.parse({"price": price, "days": days}))
