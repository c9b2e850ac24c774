from datetime import date
from typing import Annotated, Self

from pydantic import WithJsonSchema

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.pricing.models import CouponKind
from shop.pricing.usage import CouponStatus, Usage

# Holds hundredths and is written in wholes, as money is.
Percentage = Annotated[Money, WithJsonSchema({"type": "number", "examples": [7.5]})]


class AdminCouponOut(Schema):
    id: int
    code: str
    kind: CouponKind
    percent: Percentage | None
    amount: Money | None
    minimum: Money
    starts_on: date | None
    ends_on: date | None
    max_uses: int | None
    max_uses_per_customer: int | None
    category_ids: list[int]
    covers_sellers: bool
    is_active: bool
    status: CouponStatus
    uses: int
    uses_held: int
    discount_given: Money
    created_at: Timestamp
    updated_at: Timestamp

    @classmethod
    def with_usage(cls, usage: Usage) -> Self:
        return cls.of(
            usage.coupon,
            percent=usage.coupon.discount.rate or None,
            amount=usage.coupon.discount.amount or None,
            status=usage.status,
            uses=usage.uses,
            uses_held=usage.uses_held,
            discount_given=usage.discount_given,
        )


class AdminCouponsOut(Schema):
    coupons: list[AdminCouponOut]
    pagination: Pagination


class TaxSettingsOut(Schema):
    enabled: bool
    name: str
    rate: Percentage
    included: bool
    on_delivery: bool
    number: str
