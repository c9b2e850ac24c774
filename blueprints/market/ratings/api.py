from flask import Blueprint
from pydantic import AliasPath, Field

from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination, Schema, Timestamp
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.market.ratings.purchases import awaiting_rating
from shop.market.ratings.rating import NewRating, rate, ratings_of
from shop.market.sellers.finding import public_seller

bp = Blueprint("market_ratings_api", __name__, url_prefix="/api")


class SellerRatingOut(Schema):
    id: int
    seller_id: int
    author: str = Field(description="First name and initial.")
    rating: int
    review_text: str
    created_at: Timestamp


class OwnSellerRatingOut(SellerRatingOut):
    deal_id: int | None
    order_id: int | None


class SellerRatingsOut(Schema):
    ratings: list[SellerRatingOut]
    pagination: Pagination


class UnratedPurchaseOut(Schema):
    title: str
    deal_id: int | None
    order_id: int | None
    seller_id: int = Field(validation_alias=AliasPath("seller", "id"))
    seller_name: str = Field(validation_alias=AliasPath("seller", "business_name"))


class UnratedPurchasesOut(Schema):
    purchases: list[UnratedPurchaseOut]


@bp.post("/ratings")
@operation("Rating saved", status=201)
def rate_seller(body: NewRating, customer: Customer) -> OwnSellerRatingOut:
    """Rate the seller of a completed deal or a delivered parcel, once."""
    return OwnSellerRatingOut.of(rate(customer, body))


@bp.get("/ratings/awaited")
@operation("Purchases retrieved")
def list_unrated_purchases(customer: Customer) -> UnratedPurchasesOut:
    """Your latest deals and parcels that you can still rate."""
    return UnratedPurchasesOut.of(None, purchases=awaiting_rating(customer))


@bp.get("/seller-profiles/<id:seller_id>/ratings")
@operation("Ratings retrieved")
def list_seller_ratings(seller_id: int, query: Paging) -> SellerRatingsOut:
    """A seller's ratings, newest first."""
    page = ratings_of(public_seller(seller_id), query)
    return SellerRatingsOut.of(page, ratings=page.items, pagination=page)
