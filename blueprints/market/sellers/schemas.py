from typing import Annotated

from pydantic import AliasPath, Field, WithJsonSchema

from blueprints.core.schemas import Money, Schema, Timestamp
from blueprints.market.paging import MarketPagination
from shop.market.sellers.models import SellerKind, SellerStatus


class SellerProfileOut(Schema):
    id: int
    user_id: int = Field(validation_alias="customer_id")
    kind: SellerKind
    business_name: str
    location_city: str
    location_district: str
    bio: str
    avatar_url: str = Field(validation_alias=AliasPath("customer", "avatar_url"))
    rating_avg: float | None = Field(validation_alias=AliasPath("rating", "average"))
    rating_count: int
    created_at: Timestamp


class OwnSellerProfileOut(SellerProfileOut):
    status: SellerStatus
    proposed_name: str = Field(description="A new name that staff have yet to approve.")
    rejection_reason: str = Field(description="Of the application, or of the last new name.")
    listing_limit: int
    submitted_at: Timestamp
    approved_at: Timestamp | None


class ApplicantOut(Schema):
    id: int
    name: str
    email: str
    phone_number: str | None
    is_active: bool = Field(description="False while banned, and once closed.")


class AdminSellerProfileOut(OwnSellerProfileOut):
    user: ApplicantOut = Field(validation_alias="customer")
    own_listing_limit: int | None = Field(description="Null if they have the store's usual one.")
    revision: int


class AdminSellerProfilesOut(Schema):
    profiles: list[AdminSellerProfileOut]
    pagination: MarketPagination


class MarketSettingsOut(Schema):
    approve_sellers_at_once: bool
    approve_listings_at_once: bool
    listing_limit: int
    listing_days: int
    commission_percent: Annotated[Money, WithJsonSchema({"type": "number", "examples": [7.5]})] = (
        Field(validation_alias="commission_basis_points")
    )
