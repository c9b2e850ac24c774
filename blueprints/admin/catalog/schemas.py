from typing import Self

from pydantic import Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.catalog.inputs import NewProduct
from shop.catalog.models import Product, ProductStatus
from shop.core.inputs import Id
from shop.inventory.models import Reason


class NewCategorisedProduct(NewProduct):
    """`price` and `quantity` are required, unless `variants` gives each its own."""

    category_id: Id


class AdminVariant(Schema):
    id: int
    title: str
    option_values: list[str]
    sku: str | None
    price: Money
    compare_at_price: Money | None
    cost_price: Money | None
    weight_grams: int
    track_stock: bool
    quantity: int = Field(validation_alias="on_hand", description="On hand.")
    available: int | None = Field(description="Less what is held for buyers who are paying.")


class AdminImage(Schema):
    id: int
    url: str
    thumbnail_url: str
    alt: str


class AdminImages(Schema):
    images: list[AdminImage]


class AdminVariants(Schema):
    variants: list[AdminVariant]


class AdminProduct(Schema):
    """With several variants, prices and weight are the cheapest's and `quantity` is the total."""

    id: int
    product_code: str = Field(validation_alias="code")
    name: str
    slug: str
    description: str
    description_html: str
    category_id: int | None
    category: str | None
    price: Money
    compare_at_price: Money | None
    cost_price: Money | None
    quantity: int
    track_stock: bool
    sku: str | None
    weight_grams: int
    tax_exempt: bool
    tags: list[str]
    specifications: dict[str, str]
    image_url: str | None
    images: list[AdminImage]
    option_names: list[str]
    variants: list[AdminVariant]
    status: ProductStatus
    created_at: Timestamp
    updated_at: Timestamp

    @classmethod
    def showing(cls, product: Product) -> Self:
        variants = product.variants
        cheapest = min(variants, key=lambda variant: variant.price)
        return cls.of(
            product,
            category=product.category.name if product.category else None,
            price=cheapest.price,
            compare_at_price=cheapest.compare_at_price,
            cost_price=cheapest.cost_price,
            weight_grams=cheapest.weight_grams,
            quantity=sum(variant.on_hand for variant in variants),
            track_stock=any(variant.track_stock for variant in variants),
            sku=cheapest.sku if len(variants) == 1 else None,
        )


class AdminProducts(Schema):
    products: list[AdminProduct]
    pagination: Pagination


class NextProductId(Schema):
    next_product_id: int


class ProductsChanged(Schema):
    count: int


class StockMovementOut(Schema):
    id: int
    change: int
    reason: Reason
    note: str
    order_id: int | None
    staff_id: int | None
    staff_name: str | None
    created_at: Timestamp


class StockHistory(Schema):
    movements: list[StockMovementOut]
    pagination: Pagination


class AdminCategory(Schema):
    id: int
    parent_id: int | None
    name: str
    slug: str
    path: str
    description: str
    icon: str
    position: int
    product_count: int = Field(description="With hidden products and subcategories.")


class AdminCategories(Schema):
    categories: list[AdminCategory]
    pagination: Pagination
