"""The product list as staff see it: hidden products too, and stock as it is on the shelf."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, and_, func, or_, select
from sqlalchemy.orm import selectinload

from shop.catalog.categories import category_tree
from shop.catalog.inputs import OptionalId
from shop.catalog.models import STORES_OWN, Product, ProductStatus, Variant
from shop.core.inputs import Text
from shop.core.paging import Page, PageSize, Paging, paginate_by_id
from shop.core.text import fold
from shop.inventory.stock import StockSettings

_PRICES = (
    select(Variant.product_id, func.min(Variant.price).label("lowest"))
    .filter_by(archived_at=None)
    .group_by(Variant.product_id)
    .subquery()
)
_ORDERS: dict[str, tuple[Any, ...]] = {
    "newest": (),
    "updated": (Product.updated_at.desc(),),
    "name": (Product.folded_name,),
    "price": (_PRICES.c.lowest,),
}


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
    if search.sort == "price":
        query = query.outerjoin(_PRICES, _PRICES.c.product_id == Product.id)
    related = map(selectinload, (Product.variants, Product.images, Product.category))
    query = query.order_by(*_ORDERS[search.sort], Product.id.desc())
    return paginate_by_id(query, search, *related)


def _matches(text: str) -> ColumnElement[bool]:
    parts = fold(text).split() or [text]
    ways = [
        and_(*(Product.folded_name.contains(part, autoescape=True) for part in parts)),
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
