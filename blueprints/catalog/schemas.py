from pydantic import Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from blueprints.reviews.schemas import ReviewDigest


class ShopRating(Schema):
    average: float | None = Field(examples=[4.5])
    count: int


class ShopProductSummary(Schema):
    """A product as lists show it."""

    id: int
    name: str = Field(examples=["Adire Shirt"])
    slug: str = Field(examples=["adire-shirt"])
    price: Money = Field(description="Of the cheapest variant.")
    compare_at_price: Money | None = Field(description="The former price, during a sale.")
    max_price: Money
    percent_off: int
    description: str
    category_id: int | None
    category: str | None
    image_url: str | None
    thumbnail_url: str | None
    in_stock: bool
    quantity: int | None = Field(description="What can be bought now. Null when not tracked.")
    variant_count: int
    tags: list[str]
    specifications: dict[str, str]
    rating: ShopRating
    is_favorite: bool = Field(description="False without a customer's bearer token.")
    created_at: Timestamp
    updated_at: Timestamp


class ShopImage(Schema):
    id: int
    url: str
    thumbnail_url: str
    srcset: str
    alt: str


class ShopVariant(Schema):
    id: int
    title: str = Field(examples=["Indigo / M"])
    options: dict[str, str] = Field(examples=[{"Colour": "Indigo", "Size": "M"}])
    sku: str | None
    price: Money
    compare_at_price: Money | None
    in_stock: bool
    quantity: int | None


class ShopCategoryLink(Schema):
    id: int
    parent_id: int | None
    name: str = Field(examples=["Fabric"])
    slug: str = Field(examples=["fabric"])


class ShopProduct(ShopProductSummary):
    sku: str | None = Field(description="Null when there are several variants.")
    description_html: str
    is_active: bool
    currency: str = Field(examples=["NGN"])
    category_path: list[ShopCategoryLink]
    images: list[ShopImage]
    option_names: list[str]
    variants: list[ShopVariant]
    related_products: list[ShopProductSummary]
    reviews: ReviewDigest


class ShopProductReply(Schema):
    product: ShopProduct


class ShopProducts(Schema):
    products: list[ShopProductSummary]


class ShopCategoryCount(ShopCategoryLink):
    count: int = Field(description="Includes the categories under it.")


class ShopPriceRange(Schema):
    min: Money | None
    max: Money | None


class ShopFacets(Schema):
    categories: list[ShopCategoryCount]
    price_range: ShopPriceRange = Field(description="Ignores `min_price` and `max_price`.")


class ShopProductPage(ShopProducts):
    pagination: Pagination
    filters: ShopFacets
    corrected_search: str | None = Field(description="What was searched for in place of a typo.")


class ShopCategory(ShopCategoryLink):
    icon: str = Field(description="An emoji, or empty.")
    description: str
    depth: int = Field(description="1 at the top.")
    product_count: int = Field(description="Includes the categories under it.")


class ShopCategoryInFull(ShopCategory):
    category_path: list[ShopCategoryLink] = Field(description="From the top down to this one.")
    children: list[ShopCategory]


class ShopCategories(Schema):
    categories: list[ShopCategory]


class ShopSuggestion(Schema):
    id: int
    name: str
    slug: str
    price: Money
    price_text: str = Field(examples=["₦4,500"])
    thumbnail_url: str | None


class ShopSuggestions(Schema):
    suggestions: list[ShopSuggestion]
