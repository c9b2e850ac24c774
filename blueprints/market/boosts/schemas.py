from typing import Self

from pydantic import AliasPath, Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.core.paging import Page
from shop.market.boosts.models import Boost, BoostStatus
from shop.market.listings.models import BoostTier


class BoostPlanOut(Schema):
    tier: BoostTier
    price: Money | None = Field(description="Null when it is not on sale.")
    days: int


class BoostOut(Schema):
    id: int
    listing_id: int
    listing_title: str = Field(validation_alias=AliasPath("listing", "title"))
    tier: BoostTier
    days: int
    status: BoostStatus
    starts_at: Timestamp
    ends_at: Timestamp
    order_id: int
    amount: Money = Field(validation_alias=AliasPath("order", "total"))
    currency: str = Field(validation_alias=AliasPath("order", "currency"))
    paid_at: Timestamp = Field(validation_alias=AliasPath("order", "paid_at"))


class BoostsOut(Schema):
    boosts: list[BoostOut]
    pagination: Pagination

    @classmethod
    def of_page(cls, page: Page[Boost]) -> Self:
        return cls.model_validate({"boosts": page.items, "pagination": page})
