"""The product list as staff see it: hidden products too, and stock as it is on the shelf."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Select, and_, or_, select
from sqlalchemy.orm import aliased, selectinload

from shop.catalog.categories import category_tree
from shop.catalog.inputs import OptionalId
from shop.catalog.models import STORES_OWN, Product, ProductStatus, Variant
from shop.core.inputs import Text
from shop.core.paging import Page, PageSize, Paging, paginate_by_id
from shop.core.scanning import mentions
from shop.core.text import fold
from shop.inventory.stock import StockSettings


class StaffProductSearch(Paging):
    per_page: PageSize = 10
    q: Annotated[str, Text(200, required=False)] = Field("", description="Name, SKU or code.")
    status: Literal["active", "inactive"] | None = None
    category_id: OptionalId = Field(None, description="Includes the categories inside it.")
    stock: Literal["low", "out"] | None = Field(None, description="Of any one variant.")
    sort: Literal["newest", "updated", "name", "price"] = "newest"


@dataclass(frozen=True)
class Shelf:
    """A product's stock at a glance."""

    units: int | None  # None when no variant's stock is counted.
    low: int  # How many variants are running low,
    out: int  # and how many have none.


def shelf_of(product: Product) -> Shelf:
    counts = [variant.on_hand for variant in product.variants if variant.track_stock]
    threshold = StockSettings.load().low_stock_threshold
    low = sum(0 < units <= threshold for units in counts)
    return Shelf(sum(counts) if counts else None, low, counts.count(0))


def search_products(search: StaffProductSearch) -> Page[Product]:
    query = select(Product).where(Product.status.in_(STORES_OWN))
    if search.q:
        query = query.where(_matches(search.q))
    if search.status:
        query = query.where(Product.status == ProductStatus(search.status))
    if search.category_id:
        query = query.where(Product.category_id.in_(_family(search.category_id)))
    if search.stock:
        threshold = StockSettings.load().low_stock_threshold
        least, most = (1, threshold) if search.stock == "low" else (0, 0)
        query = query.where(_has_variant(Variant.track_stock, Variant.on_hand.between(least, most)))
    related = map(selectinload, (Product.variants, Product.images, Product.category))
    ordered = _sorted(query, search.sort)
    if search.q or search.sort != "newest":
        # Nearly every product has one of these statuses, so that index is a detour for MySQL.
        ordered = ordered.with_hint(Product, "IGNORE INDEX (ix_products_status_id)", "mysql")
    return paginate_by_id(ordered, search, *related, counted=query, in_one_pass=bool(search.q))


def _sorted(query: Select[Product], sort: str) -> Select[Product]:
    if sort == "newest":
        return query.order_by(Product.id.desc())
    if sort == "price":
        by_price = query.join(Product.variants).where(_is_cheapest())
        return by_price.order_by(Variant.price, Variant.product_id)
    key = Product.folded_name if sort == "name" else Product.updated_at.desc()
    return query.order_by(key, Product.id.desc())


def _is_cheapest() -> ColumnElement[bool]:
    """True of one variant of each product. A page then reads only the start of the price index."""
    sibling = aliased(Variant)
    siblings = select(sibling.id).filter_by(product_id=Variant.product_id, archived_at=None)
    return Variant.id == siblings.order_by(sibling.price, sibling.id).limit(1).scalar_subquery()


def _matches(text: str) -> ColumnElement[bool]:
    parts = fold(text).split() or [text]
    ways = [
        and_(*(mentions(Product.folded_name, part) for part in parts)),
        _has_variant(Variant.sku.icontains(text, autoescape=True)),
    ]
    if code := re.fullmatch(r"(?i)prod-([0-9]{1,18})", text):
        ways.append(Product.id == int(code[1]))
    return or_(*ways)


def _has_variant(*conditions: Any) -> ColumnElement[bool]:
    owners = select(Variant.product_id).where(Variant.archived_at.is_(None), *conditions)
    return Product.id.in_(owners)


def _family(category_id: int) -> list[int]:
    tree = category_tree()
    return [each.id for each in tree if category_id in (above.id for above in each.lineage)]
