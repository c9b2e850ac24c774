"""The marketplace's terms, as the merchant sets them."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Annotated

from pydantic import Field, PlainValidator, WithJsonSchema

from shop.core.database import atomic
from shop.core.i18n import _
from shop.core.inputs import Changes, Whole, read_amount
from shop.core.numerals import westernise
from shop.core.store import Section
from shop.pricing.totals import format_rate
from shop.staff.audit import audit
from shop.staff.models import Staff

HIGHEST_COMMISSION = 90  # Percent.


class MarketSettings(Section):
    section = "market"

    approve_sellers_at_once: bool = False
    approve_listings_at_once: bool = False
    listing_limit: int = 10  # For each seller who has not been given their own.
    listing_days: int = 30
    commission_basis_points: int = 1000  # Hundredths of a percent.

    @property
    def commission(self) -> str:
        """As people read it: 7.5%."""
        return format_rate(self.commission_basis_points)


def _read_commission(value: object) -> int:
    """7.5 to 750. Unlike a coupon's percentage, it may be nothing."""
    if isinstance(value, str):
        typed = re.fullmatch(r"([0-9]{1,3}(\.[0-9]{1,2})?) ?%?", westernise(value).strip())
        value = Decimal(typed[1]) if typed else None
    with suppress(ValueError):
        if (rate := read_amount(value)) <= HIGHEST_COMMISSION * 100:
            return rate
    raise ValueError(_("Enter a percentage from 0 to %(n)d, such as 7.5.", n=HIGHEST_COMMISSION))


ListingLimit = Annotated[int, Whole(0, 10_000)]
Commission = Annotated[
    int,
    PlainValidator(_read_commission),
    WithJsonSchema(
        {"type": "number", "minimum": 0, "maximum": HIGHEST_COMMISSION, "examples": [7.5]}
    ),
]


class MarketSettingsChanges(Changes):
    approve_sellers_at_once: bool
    approve_listings_at_once: bool
    listing_limit: ListingLimit = Field(description="For sellers without a limit of their own.")
    listing_days: Annotated[int, Whole(1, 365)]
    commission_percent: Commission


@atomic
def change_settings(staff: Staff, changes: MarketSettingsChanges) -> MarketSettings:
    given = changes.given()
    if "commission_percent" in given:
        given["commission_basis_points"] = given.pop("commission_percent")
    before = MarketSettings.change()  # Read under its lock, so the record is of what was there.
    after = MarketSettings.change(**given)
    if after != before:
        old, new = _as_read(before), _as_read(after)
        audit(staff, "settings.market_changed", None, "Marketplace", before=old, after=new)
    return after


def _as_read(settings: MarketSettings) -> dict[str, object]:
    plain = settings.model_dump(exclude={"commission_basis_points"})
    return plain | {"commission": settings.commission}
