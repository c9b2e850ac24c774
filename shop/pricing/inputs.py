"""What a merchant says about coupons and tax."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field, PlainValidator, WithJsonSchema

from shop.core.i18n import _
from shop.core.inputs import (
    Amount,
    Blankable,
    Changes,
    Id,
    Input,
    PositiveAmount,
    Text,
    Whole,
    read_amount,
)
from shop.core.numerals import westernise
from shop.core.paging import Paging
from shop.pricing.models import CouponKind
from shop.pricing.totals import WHOLE


def _read_percent(value: object) -> int:
    """7.5 to 750: a percent has hundredths, as an amount does."""
    if isinstance(value, str):  # Read here, since an amount may be typed as ₦5 or 1,000.
        typed = re.fullmatch(r"([0-9]{1,3}(\.[0-9]{1,2})?) ?%?", westernise(value).strip())
        value = Decimal(typed[1]) if typed else None
    with suppress(ValueError):
        if 0 < (rate := read_amount(value)) <= WHOLE:
            return rate
    raise ValueError(_("Enter a percentage from 0.01 to 100, such as 7.5."))


def _read_day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"2[0-9]{3}-[0-9]{2}-[0-9]{2}", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise ValueError(_("Enter a date, such as 2030-06-30."))


def _code(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", text):
        raise ValueError(_("Use only A to Z, digits, - and _, with no spaces."))
    return text.upper()


Percent = Annotated[
    int,
    PlainValidator(_read_percent),
    WithJsonSchema({"type": "number", "minimum": 0.01, "maximum": 100, "examples": [7.5]}),
]
Day = Annotated[
    date, PlainValidator(_read_day), WithJsonSchema({"type": "string", "format": "date"})
]
UseLimit = Annotated[int, Whole(1, 1_000_000_000)]


class NewCoupon(Input):
    code: Annotated[str, Text(40, code=True), AfterValidator(_code)]
    kind: CouponKind
    percent: Annotated[Percent | None, Blankable] = None
    amount: Annotated[PositiveAmount | None, Blankable] = None
    minimum: Amount = 0
    starts_on: Annotated[Day | None, Blankable] = None
    ends_on: Annotated[Day | None, Blankable] = None
    max_uses: Annotated[UseLimit | None, Blankable] = None
    max_uses_per_customer: Annotated[UseLimit | None, Blankable] = None
    category_ids: Annotated[list[Id], Field(max_length=500)] = []
    covers_sellers: bool = Field(False, description="Also sellers' goods, at the store's cost.")
    is_active: bool = True


class CouponChanges(Changes, NewCoupon):
    pass


class CouponSearch(Paging):
    q: Annotated[str, Text(100, required=False)] = ""


class TaxChanges(Changes):
    enabled: bool
    name: Annotated[str, Text(40)]
    rate: Percent
    included: bool
    on_delivery: bool
    number: Annotated[str, Text(50, required=False)]
