"""Searching, filtering, sorting and counting the products that are for sale."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Select,
    and_,
    case,
    exists,
    false,
    func,
    or_,
    select,
    true,
    union,
)

from shop.catalog.cards import Card, cards_for
from shop.catalog.edition import remembered
from shop.catalog.evidence import saw_more
from shop.catalog.listing import Listing
from shop.catalog.menu import category_menu
from shop.catalog.models import Variant
from shop.catalog.terms import tag_term
from shop.core import clock
from shop.core.database import db, dialect
from shop.core.paging import Page
from shop.inventory.models import StockHold
from shop.inventory.stock import units_held
from shop.search import spelling
from shop.search.filters import ShopFilters, SortBy, SortOrder, split_tags
from shop.search.fulltext import Term, matching
from shop.search.phrase import Phrase

SUGGESTIONS = 6

_SORT_COLUMNS = {
    SortBy.CREATED_AT: Listing.created_at,
    SortBy.PRICE: Listing.price,
    SortBy.NAME: Listing.name,
    SortBy.RATING: Listing.rating,
}


@dataclass(frozen=True)
class Facets:
    total: int
    by_category: Mapping[int, int]  # Each count includes the categories under it.
    # Of everything the other filters let through, so that a price filter can be widened again.
    price_range: tuple[int, int] | None


@dataclass(frozen=True)
class Results:
    page: Page[Card]
    facets: Facets
    corrected: str | None  # What was searched for instead, when the words as typed found nothing.


@dataclass(frozen=True)
class _Selection:
    phrase: Phrase | None = None
    category_id: int | None = None
    tags: tuple[str, ...] = ()
    min_price: int | None = None
    max_price: int | None = None
    in_stock: bool | None = None
    on_sale: bool | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        """All but the price."""
        found: list[ColumnElement[bool]] = []
        groups = self.phrase.groups() if self.phrase else []
        if self.phrase and not groups:
            return [false()]  # Only signs were typed.
        if self.tags:
            groups.append([Term(tag_term(tag)) for tag in self.tags])
        if groups:
            found.append(matching(groups))
        if self.category_id:
            branch = category_menu().by_id.get(self.category_id)
            found.append(Listing.category_id.in_(branch.family) if branch else false())
        if self.on_sale is not None:
            found.append(Listing.on_sale == self.on_sale)
        if self.in_stock is not None:
            saw_more()
            found.append(_in_stock() if self.in_stock else Listing.id.in_(_sold_out()))
        return found

    def within_price(self) -> ColumnElement[bool]:
        return and_(
            true() if self.min_price is None else Listing.price >= self.min_price,
            true() if self.max_price is None else Listing.price <= self.max_price,
        )


def browse(filters: ShopFilters) -> Results:
    typed = Phrase.of(filters.search) if filters.search else None
    selection = _Selection(
        phrase=typed,
        category_id=filters.category_id,
        tags=split_tags(filters.tags),
        min_price=filters.min_price,
        max_price=filters.max_price,
        in_stock=filters.in_stock,
        on_sale=filters.on_sale,
    )
    # What depends on stock changes with every sale, and is never remembered.
    count, list_ids = (_recall_count, _recall_ids) if filters.in_stock is None else (_count, _ids)
    facets = count(selection)
    if typed and not facets.price_range and (respelled := spelling.respell(typed)) != typed:
        selection = replace(selection, phrase=respelled)
        facets = count(selection)

    cards: list[Card] = []
    if filters.skipped < facets.total:
        cards = cards_for(
            list_ids(selection, filters.sorted_by, filters.order, filters.skipped, filters.per_page)
        )
    corrected = None
    if selection.phrase and selection.phrase != typed and cards:
        corrected = spelling.as_understood(selection.phrase, cards[0])
    return Results(Page(cards, filters.page, filters.per_page, facets.total), facets, corrected)


def suggest(text: str) -> list[Card]:
    """The best few matches for what has been typed so far. Nothing is counted."""

    def best(phrase: Phrase) -> Sequence[int]:
        return _recall_ids(_Selection(phrase), SortBy.RELEVANCE, SortOrder.DESC, 0, SUGGESTIONS)

    typed = Phrase.of(text)
    return cards_for(best(typed) or best(spelling.respell(typed)))


def products_by_category() -> Mapping[int, int]:
    return _recall_count(_Selection()).by_category


def _in_stock() -> ColumnElement[bool]:
    sold_out = _sold_out()
    if dialect() != "postgresql":
        return Listing.id.not_in(sold_out)
    # Its NOT IN reads the whole list again for each row, once the list is too long to hash.
    return ~exists().where(sold_out.subquery().c.product_id == Listing.id)


def _sold_out() -> Select[int]:
    """Only a product with an empty shelf or a hold can be, so the rest are never looked at."""
    holding = select(Variant.product_id).join(StockHold).where(StockHold.expires_at > clock.now())
    doubtful = union(select(Variant.product_id).filter_by(on_hand=0), holding).subquery()
    on_shelf = and_(Variant.on_hand > 0, Variant.on_hand > units_held(Variant.id))
    buyable = select(Variant.id).where(
        Variant.product_id == doubtful.c.product_id,
        Variant.archived_at.is_(None),
        or_(~Variant.track_stock, on_shelf),
    )
    return select(doubtful.c.product_id).where(buyable.limit(1).scalar_subquery().is_(None))


def _count(selection: _Selection) -> Facets:
    query = select(
        Listing.category_id,
        func.count(case((selection.within_price(), 1))).label("products"),
        func.min(Listing.price).label("lowest"),
        func.max(Listing.price).label("highest"),
    )
    query = query.where(*selection.conditions()).group_by(Listing.category_id)
    rows = db.session.execute(query).all()
    if not rows:
        return Facets(0, {}, None)
    branches = category_menu().by_id
    by_category: Counter[int] = Counter()
    for row in rows:
        if row.products and row.category_id in branches:
            for branch in branches[row.category_id].lineage:
                by_category[branch.id] += row.products
    price_range = min(row.lowest for row in rows), max(row.highest for row in rows)
    return Facets(sum(row.products for row in rows), dict(by_category), price_range)


def _ids(
    selection: _Selection, sort_by: SortBy, order: SortOrder, skipped: int, limit: int
) -> Sequence[int]:
    keys: list[Any] = [_SORT_COLUMNS.get(sort_by, Listing.created_at), Listing.id]
    if sort_by is SortBy.RELEVANCE and selection.phrase:
        keys.insert(0, selection.phrase.relevance())
    query = select(Listing.id).where(*selection.conditions(), selection.within_price())
    query = query.order_by(*(key.desc() if order is SortOrder.DESC else key for key in keys))
    return db.session.scalars(query.offset(skipped).limit(limit)).all()


_recall_count = remembered(256)(_count)
_recall_ids = remembered(2048)(_ids)
