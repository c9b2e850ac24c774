from flask import Blueprint

from blueprints.cart.limits import checkout_limit
from blueprints.checkout.schemas import CheckoutStarted
from blueprints.checkout.ways_back import to_frontend
from blueprints.core.operations import operation
from blueprints.market.boosts.schemas import BoostPlanOut, BoostsOut
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.market.boosts import buying, plans
from shop.market.listings.models import BoostTier
from shop.market.sellers.finding import approved_seller
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_boosts_api", __name__, url_prefix="/api")


@bp.get("/boosts/plans")
@operation("Boost plans retrieved")
def list_plans() -> list[BoostPlanOut]:
    """The tiers that are on sale, the lowest first."""
    return [BoostPlanOut.of(plan, tier=tier) for tier, plan in plans.plans_on_sale().items()]


@bp.post("/listings/<id:listing_id>/boosts")
@checkout_limit
@operation("Boost payment started", status=201)
def buy_boost(listing_id: int, body: buying.NewBoost, customer: Customer) -> CheckoutStarted:
    """Start paying to promote your active listing. Verify the payment as for any order."""
    started = buying.buy_boost(approved_seller(customer), listing_id, body, to_frontend)
    return CheckoutStarted.describe(started)


@bp.get("/listings/<id:listing_id>/boosts")
@operation("Boosts retrieved")
def list_listing_boosts(listing_id: int, query: Paging, customer: Customer) -> BoostsOut:
    """The boosts you have paid for on one listing."""
    return BoostsOut.of_page(buying.boosts_of_listing(approved_seller(customer), listing_id, query))


@bp.get("/boosts")
@operation("Boosts retrieved")
def list_own_boosts(query: Paging, customer: Customer) -> BoostsOut:
    """All the boosts you have paid for, newest first."""
    return BoostsOut.of_page(buying.boosts_of_seller(approved_seller(customer), query))


@bp.get("/admin/boosts")
@operation("Boosts retrieved", permission=Permission.MONEY)
def list_boosts(query: buying.BoostSearch) -> BoostsOut:
    """Every boost that has been paid for, newest first."""
    return BoostsOut.of_page(buying.paid_boosts(query))


@bp.get("/admin/boosts/plans")
@operation("Boost plans retrieved", permission=Permission.MONEY)
def list_all_plans() -> list[BoostPlanOut]:
    """Every tier, on sale or not."""
    priced = plans.BoostSettings.load().plans
    return [BoostPlanOut.of(priced[tier], tier=tier) for tier in BoostTier]


@bp.put("/admin/boosts/plans/<any(bronze, silver, gold):tier>")
@operation("Boost plan updated", permission=Permission.MONEY)
def set_plan(tier: str, body: plans.PlanTerms, staff: Staff) -> BoostPlanOut:
    """Price and time a tier. Boosts already ordered keep their terms."""
    return BoostPlanOut.of(plans.set_plan(staff, BoostTier(tier), body), tier=tier)
