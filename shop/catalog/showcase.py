"""One product as a shopper asks for it, what goes with it, and what the home page shows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal

from sqlalchemy import Select, and_, bindparam, literal_column, select, true, union_all
from sqlalchemy.orm import contains_eager

from shop.catalog.cards import Card, cards_for
from shop.catalog.edition import remembered
from shop.catalog.evidence import saw_variants
from shop.catalog.listing import Listing
from shop.catalog.menu import Branch, category_menu
from shop.catalog.models import FormerSlug, Product, ProductImage, ProductStatus, Variant
from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.hooks import Hook
from shop.core.i18n import _
from shop.core.reading import prepared

NEWEST_SHOWN = 8
OFFERS_SHOWN = 4
CATEGORIES_SHOWN = 12
SPARES = 4  # Read besides, in case some have sold out or have no photo.

Lookup = Literal["id", "slug", "former_slug"]

# By its slug, the path of the page that shows a product which is not the store's own.
shown_elsewhere: Hook[[str], str | None] = Hook()


class ProductMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("product_not_found", _("Product not found"))


def product_with_id(product_id: int) -> Product:
    return _find(("id", product_id))


def product_at(slug: str) -> Product:
    """The product that has this address, or once had it."""
    return _find(("slug", slug), ("former_slug", slug))


def product_named(id_or_slug: str) -> Product:
    """Digits are an id first, but a product may also be called 1984."""
    if not re.fullmatch("[0-9]{1,18}", id_or_slug):
        return product_at(id_or_slug)
    return _find(("id", int(id_or_slug)), ("slug", id_or_slug), ("former_slug", id_or_slug))


def _find(*lookups: tuple[Lookup, int | str]) -> Product:
    for lookup, key in lookups:
        product = db.session.scalars(_whole_product(lookup), {"key": key}).unique().one_or_none()
        if product and product.status is ProductStatus.ACTIVE and product.variants:
            saw_variants(product)
            return product
        if product:
            break
    raise ProductMissing


@prepared
def _whole_product(lookup: Lookup) -> Select[Product]:
    """With its variants and images: a row for each, rather than for each pair of them."""
    key: Any = bindparam("key")
    formerly = select(FormerSlug.product_id).where(FormerSlug.slug == key).scalar_subquery()
    wanted = {
        "id": Product.id == key,
        "slug": Product.slug == key,
        "former_slug": Product.id == formerly,
    }
    parts = union_all(*(select(literal_column(n).label("part")) for n in "12")).subquery()
    its_variants = and_(Variant.product_id == Product.id, Variant.archived_at.is_(None))
    return (
        select(Product)
        .join(parts, true())
        .outerjoin(Variant, and_(parts.c.part == 1, its_variants))
        .outerjoin(ProductImage, and_(parts.c.part == 2, ProductImage.product_id == Product.id))
        .options(contains_eager(Product.variants), contains_eager(Product.images))
        .where(wanted[lookup])
        .order_by(Variant.position, Variant.id, ProductImage.position, ProductImage.id)
    )


def related_to(product: Product, limit: int) -> list[Card]:
    """From its own category, then the ones around it, then anywhere. Sold-out ones come last."""
    nearby = _nearby_ids(product.category_id, 2 * limit + 1)
    cards = cards_for([each for each in nearby if each != product.id])
    return sorted(cards, key=lambda card: not card.in_stock)[:limit]


@remembered(1024)
def _nearby_ids(category_id: int | None, limit: int) -> Sequence[int]:
    branch = category_menu().by_id.get(category_id)
    circles = [_newest_in(each, limit) for each in reversed(branch.lineage)] if branch else []
    nearest_first = chain.from_iterable(_ids_of(*circles, _newest(limit)))
    return list(dict.fromkeys(nearest_first))[:limit]


@dataclass(frozen=True)
class ShopWindow:
    newest: list[Card]
    offers: list[Card]
    categories: list[tuple[Branch, Card]]  # Those with products, each with one to stand for it.


def shop_window() -> ShopWindow:
    top = category_menu().top[:CATEGORIES_SHOWN]
    lists = _window_ids()
    cards = {card.id: card for card in cards_for(list({each for ids in lists for each in ids}))}
    newest, offers, *by_category = ([cards[each] for each in ids if each in cards] for ids in lists)
    seen: set[int] = set()

    def best(choice: list[Card], limit: int) -> list[Card]:
        """Those that can be bought, have a photo, and are not on the page already."""
        choice.sort(key=lambda card: (not card.in_stock, not card.image_url, card.id in seen))
        seen.update(card.id for card in choice[:limit])
        return choice[:limit]

    return ShopWindow(
        newest=best(newest, NEWEST_SHOWN),
        offers=best([card for card in offers if card.in_stock], OFFERS_SHOWN),
        categories=[
            (branch, best(found, 1)[0])
            for branch, found in zip(top, by_category, strict=False)
            if found
        ],
    )


@remembered(1)
def _window_ids() -> Sequence[Sequence[int]]:
    top = category_menu().top[:CATEGORIES_SHOWN]
    return _ids_of(
        _newest(NEWEST_SHOWN + SPARES),
        _newest(OFFERS_SHOWN + SPARES).where(Listing.on_sale == true()),
        *(_newest_in(branch, SPARES) for branch in top),
    )


def _newest(limit: int) -> Select[*tuple[Any, ...]]:
    query = select(Listing.id, Listing.created_at).limit(limit)
    return query.order_by(Listing.created_at.desc(), Listing.id.desc())


def _newest_in(branch: Branch, limit: int) -> Select[*tuple[Any, ...]]:
    return _newest(limit).where(Listing.category_id.in_(branch.family))


def _ids_of(*queries: Select[*tuple[Any, ...]]) -> list[list[int]]:
    """Each query's ids, newest first, in one statement."""
    numbered = (
        select(literal_column(str(number)).label("number"), query.subquery())
        for number, query in enumerate(queries)
    )
    rows = db.session.execute(union_all(*numbered)).all()
    found: list[list[int]] = [[] for _query in queries]
    for row in sorted(rows, key=lambda row: (row.created_at, row.id), reverse=True):
        found[row.number].append(row.id)
    return found
