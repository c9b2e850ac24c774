from collections.abc import Collection
from typing import Self

from pydantic import AliasPath, Field

from blueprints.catalog.schemas import ShopRating
from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from blueprints.market.places.schemas import LocationSummary
from shop.accounts.models import Customer
from shop.catalog.menu import category_menu
from shop.catalog.models import ProductImage
from shop.core.paging import Page
from shop.market.conditions import Condition
from shop.market.listings.attribute_models import Answer, AttributeKind
from shop.market.listings.models import BoostTier, ListingStatus, ListingType, SellerListing
from shop.market.listings.steps import ListingStep, steps_for
from shop.market.places.atlas import atlas
from shop.media.sizes import srcset
from shop.shoppers.favorites import favorites_among


class ListingImageOut(Schema):
    id: int
    url: str
    thumbnail_url: str
    srcset: str
    position: int

    @classmethod
    def of_image(cls, image: ProductImage) -> Self:
        return cls.of(image, srcset=srcset(image.url))


class ListingImagesOut(Schema):
    images: list[ListingImageOut]

    @classmethod
    def of_listing(cls, listing: SellerListing) -> Self:
        return cls(images=[ListingImageOut.of_image(each) for each in listing.product.images])


class ListingSeller(Schema):
    id: int
    business_name: str = Field(examples=["Tunde's Phones"])
    rating: ShopRating


class ListingFact(Schema):
    key: str = Field(validation_alias=AliasPath("attribute", "key"), examples=["mileage"])
    label: str = Field(validation_alias=AliasPath("attribute", "label"), examples=["Mileage"])
    display: str = Field(examples=["84,000 km"])


class ListingOut(Schema):
    id: int
    product_id: int = Field(description="What the cart takes.")
    title: str
    description: str = Field(validation_alias=AliasPath("product", "description"))
    listing_type: ListingType
    condition: Condition | None
    status: ListingStatus = Field(validation_alias="state")
    price: Money = Field(validation_alias=AliasPath("variant", "price"))
    price_text: str
    quantity: int = Field(validation_alias=AliasPath("variant", "on_hand"))
    available: int | None = Field(
        validation_alias=AliasPath("variant", "available"),
        description="The quantity, less what buyers are paying for right now.",
    )
    goes_in_cart: bool = Field(description="Otherwise buyers contact the seller.")
    category_id: int | None = Field(validation_alias=AliasPath("product", "category_id"))
    category: str | None
    location: LocationSummary | None
    attributes: dict[str, Answer]
    facts: list[ListingFact] = Field(description="The attributes in order, ready to show.")
    images: list[ListingImageOut]
    seller: ListingSeller
    has_contact: bool
    boost: BoostTier | None = Field(description="Label such a listing as promoted.")
    view_count: int = Field(validation_alias="views")
    favorite_count: int
    is_favorite: bool = Field(description="False without a customer's bearer token.")
    published_at: Timestamp | None
    expires_at: Timestamp | None
    created_at: Timestamp
    updated_at: Timestamp

    @classmethod
    def of(cls, source: object, /, **values: object) -> Self:
        assert isinstance(source, SellerListing)
        branch = category_menu().by_id.get(source.product.category_id)
        derived = {
            "category": branch.name if branch else None,
            "location": atlas().by_id.get(source.location_id),
            "images": ListingImagesOut.of_listing(source).images,
            "steps": steps_for(source),
            "is_favorite": False,
        }
        return super().of(source, **derived | values)


class FullListingOut(ListingOut):
    """For its owner and for staff."""

    contact_phone: str
    contact_email: str
    version: int = Field(description="Goes up with each edit. Staff approve the one they saw.")
    denial_reason: str = Field(description="Why staff last denied or removed it.")
    was_removed: bool
    steps: list[ListingStep] = Field(description="What its seller can do next.")


class ListingsOut(Schema):
    listings: list[ListingOut]
    pagination: Pagination

    @classmethod
    def of_page(
        cls, page: Page[SellerListing], customer: Customer | None = None, **values: object
    ) -> Self:
        kept: Collection[int] = favorites_among(customer, [each.product_id for each in page.items])
        listings = [ListingOut.of(each, is_favorite=each.product_id in kept) for each in page.items]
        return cls(listings=listings, pagination=Pagination.of(page), **values)


class FoundListingsOut(ListingsOut):
    corrected: str | None = Field(
        description="What was searched for, when the words as typed found nothing.",
        examples=["toyota"],
    )


class OwnListingsOut(Schema):
    listings: list[FullListingOut]
    pagination: Pagination
    listing_limit: int
    places_used: int = Field(description="Listings that are active or in review.")


class ListingContactOut(Schema):
    contact_phone: str
    contact_email: str


class AttributeOut(Schema):
    id: int
    category_id: int | None = Field(description="Null once its category has been deleted.")
    key: str = Field(examples=["mileage"])
    label: str = Field(examples=["Mileage"])
    kind: AttributeKind
    choices: list[str]
    unit: str = Field(examples=["km"])
    minimum: int | None
    maximum: int | None
    required: bool
    position: int


class AttributesOut(Schema):
    attributes: list[AttributeOut]


class SavedSearchOut(Schema):
    id: int
    name: str = Field(examples=["Cars in Lagos"])
    query: str = Field(
        description="The query string for `GET /api/listings`.", examples=["search=toyota"]
    )
    notify: bool
    created_at: Timestamp


class SavedSearchesOut(Schema):
    saved_searches: list[SavedSearchOut]
