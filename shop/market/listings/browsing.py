"""Searching, filtering and sorting the public listings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, case, false, func, or_, select

from shop.catalog.cards import card_of
from shop.catalog.listing import CONSIGNED_MARK
from shop.catalog.menu import category_menu
from shop.catalog.models import Product, Variant
from shop.core import clock
from shop.core.database import db
from shop.core.paging import Page
from shop.core.text import fold
from shop.market.listings.answers import in_thousandths, read_number, spellings
from shop.market.listings.attribute_models import Attribute, AttributeKind, AttributeValue
from shop.market.listings.filters import Criteria, ListingFilters, ListingSort
from shop.market.listings.finding import page_of
from shop.market.listings.models import BoostTier, SellerListing
from shop.market.places.atlas import atlas
from shop.search import spelling
from shop.search.fulltext import matching
from shop.search.phrase import Phrase

# Not joined, so that only a filter or sort by price pays for reading it.
_PRICE = (
    select(func.min(Variant.price))
    .where(Variant.product_id == SellerListing.product_id, Variant.archived_at.is_(None))
    .scalar_subquery()
)


@dataclass(frozen=True)
class Found:
    page: Page[SellerListing]
    corrected: str | None = None  # What was searched for, when the words as typed found nothing.


def browse(filters: ListingFilters) -> Found:
    def search(phrase: Phrase | None) -> Page[SellerListing]:
        return page_of(
            listings_meeting(filters, phrase).order_by(*_order(filters.sort_by)), filters
        )

    typed = Phrase.of(filters.search) if filters.search else None
    page = search(typed)
    if typed and not page.total and (meant := spelling.respell(typed, CONSIGNED_MARK)) != typed:
        page = search(meant)
        if page.items:
            return Found(page, spelling.as_understood(meant, card_of(page.items[0].product)))
    return Found(page)


def count_by_category(criteria: Criteria) -> Counter[int]:
    """Each count includes the categories under it."""
    meeting = listings_meeting(criteria).join(SellerListing.product)
    query = meeting.with_only_columns(Product.category_id, func.count())
    branches = category_menu().by_id
    counts: Counter[int] = Counter()
    for category_id, count in db.session.execute(query.group_by(Product.category_id)):
        if branch := branches.get(category_id):
            counts.update({each.id: count for each in branch.lineage})
    return counts


def listings_meeting(criteria: Criteria, phrase: Phrase | None = None) -> Select[SellerListing]:
    """`phrase` stands in for the words as they were typed."""
    query = select(SellerListing)
    if criteria.search:
        groups = (phrase or Phrase.of(criteria.search)).groups()
        query = query.where(matching(groups, SellerListing.product_id) if groups else false())
    return query.where(SellerListing.public(), *_conditions(criteria))


def _conditions(criteria: Criteria) -> Iterator[ColumnElement[bool]]:
    if criteria.category_id:
        branch = category_menu().by_id.get(criteria.category_id)
        inside = select(Product.id).where(Product.category_id.in_(branch.family if branch else ()))
        yield SellerListing.product_id.in_(inside.correlate(None))
    if criteria.location_id:
        place = atlas().by_id.get(criteria.location_id)
        yield SellerListing.location_id.in_(place.family if place else ())
    for name in ("seller_id", "listing_type", "condition"):
        if value := getattr(criteria, name):
            yield getattr(SellerListing, name) == value
    if criteria.min_price is not None:
        yield criteria.min_price <= _PRICE
    if criteria.max_price is not None:
        yield _PRICE.between(1, criteria.max_price)  # No price is not a low price.
    if criteria.boosted is not None:
        yield _boost_rank() > 0 if criteria.boosted else _boost_rank() == 0
    for name, text in criteria.attributes.items():
        yield _answered(name, text)


def _answered(name: str, text: str) -> ColumnElement[bool]:
    key, _dot, bound = name.partition(".")
    fits: ColumnElement[bool]
    if bound in ("min", "max"):
        number, limit = AttributeValue.thousandths, in_thousandths(read_number(text))
        fits = number >= limit if bound == "min" else number <= limit
    else:
        key, words = name, AttributeValue.folded_text
        in_part = (Attribute.kind == AttributeKind.TEXT) & words.contains(
            fold(text), autoescape=True
        )
        fits = or_(words.in_(spellings(text)), in_part)
    answers = select(AttributeValue.listing_id).join(AttributeValue.attribute)
    return SellerListing.id.in_(answers.where(Attribute.key == key, fits))


def _boost_rank() -> ColumnElement[int]:
    is_running = SellerListing.boosted_until > clock.now()
    tiers = enumerate((BoostTier.BRONZE, BoostTier.SILVER, BoostTier.GOLD), 1)
    ranks = [(is_running & (SellerListing.boost_tier == tier), rank) for rank, tier in tiers]
    return case(*ranks, else_=0)


def _order(sort: ListingSort) -> tuple[Any, ...]:
    newest = SellerListing.published_at.desc(), SellerListing.id.desc()
    unpriced_last = case((_PRICE == 0, 1), else_=0)
    return {
        ListingSort.BOOSTED: (_boost_rank().desc(), *newest),
        ListingSort.NEWEST: newest,
        ListingSort.OLDEST: (SellerListing.published_at, SellerListing.id),
        ListingSort.PRICE_ASC: (unpriced_last, _PRICE, *newest),
        ListingSort.PRICE_DESC: (_PRICE.desc(), *newest),
        ListingSort.MOST_VIEWED: (SellerListing.views.desc(), *newest),
    }[sort]
