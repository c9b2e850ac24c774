"""As much of the catalogue as it takes to recognise a product in a file."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from shop.catalog.models import STORES_OWN, Product, Variant
from shop.core.database import db, end_reading

ROWS_AT_A_TIME = 5000


class StoredVariant(NamedTuple):
    id: int
    sku: str | None
    price: int
    options: tuple[str, ...]


@dataclass(slots=True)
class StoredProduct:
    id: int
    name: str
    slug: str
    import_key: str | None
    option_names: tuple[str, ...]
    variants: list[StoredVariant] = field(default_factory=list)


def stored_products() -> dict[int, StoredProduct]:
    """By id, oldest first. A deleted product is never brought back: its rows make a new one."""
    query = (
        select(Product.id, Product.name, Product.slug, Product.import_key, Product.option_names)
        .add_columns(Variant.id, Variant.sku, Variant.price, Variant.option_values)
        .join(Variant, Variant.product_id == Product.id)
        .where(Product.status.in_(STORES_OWN), Variant.archived_at.is_(None))
        .order_by(Product.id, Variant.position, Variant.id)
        .execution_options(yield_per=ROWS_AT_A_TIME)
    )
    products: dict[int, StoredProduct] = {}
    for row in db.session.execute(query):
        product_id, name, slug, key, option_names, variant_id, sku, price, options = row
        if product_id not in products:
            products[product_id] = StoredProduct(product_id, name, slug, key, tuple(option_names))
        products[product_id].variants.append(StoredVariant(variant_id, sku, price, tuple(options)))
    end_reading()
    return products
