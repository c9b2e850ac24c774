"""What each tier costs and how long it lasts. None is on sale until staff price it."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from shop.core.database import atomic
from shop.core.i18n import _l
from shop.core.inputs import Blankable, Input, PositiveAmount, Whole
from shop.core.money import format_money
from shop.core.store import Section, Store
from shop.market.listings.models import BoostTier
from shop.staff.audit import audit
from shop.staff.models import Staff

TIER_NAMES = {
    BoostTier.BRONZE: _l("Bronze"),
    BoostTier.SILVER: _l("Silver"),
    BoostTier.GOLD: _l("Gold"),
}


class Plan(BaseModel):
    model_config = ConfigDict(frozen=True)

    price: int | None = None
    days: int = 7


class BoostSettings(Section):
    section = "boosts"

    plans: dict[BoostTier, Plan] = dict.fromkeys(BoostTier, Plan())


class PlanTerms(Input):
    price: Annotated[PositiveAmount | None, Blankable] = Field(description="Null stops its sale.")
    days: Annotated[int, Whole(1, 90)]


def plans_on_sale() -> dict[BoostTier, Plan]:
    plans = BoostSettings.load().plans
    return {tier: plans[tier] for tier in BoostTier if plans[tier].price}


@atomic
def set_plan(staff: Staff | None, tier: BoostTier, terms: PlanTerms) -> Plan:
    plans = BoostSettings.change().plans  # Read under its lock, so no other tier's change is lost.
    plan = Plan(price=terms.price, days=terms.days)
    BoostSettings.change(plans=plans | {tier: plan})
    before, after = _as_read(plans[tier]), _as_read(plan)
    audit(staff, "settings.boost_changed", None, tier.title(), before=before, after=after)
    return plan


def _as_read(plan: Plan) -> dict[str, object]:
    price = plan.price and format_money(plan.price, Store.load().currency)
    return {"price": price, "days": plan.days}
