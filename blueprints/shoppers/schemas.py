from pydantic import Field

from blueprints.catalog.schemas import ShopProductSummary
from blueprints.core.schemas import Pagination, Schema


class FavoriteOut(ShopProductSummary):
    listing_id: int | None = Field(None, description="Set when it is a seller's listing.")


class FavoritesPage(Schema):
    favorites: list[FavoriteOut]
    pagination: Pagination


class RestockRequestOut(Schema):
    variant_id: int
    email: str


class RestoredCart(Schema):
    notices: list[str]
    cart_token: str | None
