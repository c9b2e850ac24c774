"""What a page was made from, so that one small statement can tell whether it is still true.

The edition vouches for the catalogue's tables. Stock is outside it, so whoever reads stock notes
here what they saw. Reading any other model leaves the page with no such proof.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import CompoundSelect, Select, case, event, null, select, union_all
from sqlalchemy.orm import ORMExecuteState, Session

from shop.catalog.edition import is_covered
from shop.catalog.listing import KnownWord, Listing
from shop.catalog.models import Product, ProductStatus, Variant
from shop.core.reading import among, prepared, read_rows, read_rows_alone
from shop.core.store import adopt_sections, all_sections
from shop.inventory.stock import units_held

Reread = Callable[[Collection[int]], Mapping[int, object]]


class Offer(NamedTuple):
    variant_id: int
    price: int
    available: int | None


Offers = Mapping[int, set[Offer]]  # By product id. One that is not for sale has none.


@dataclass
class Evidence:
    totals: dict[int, tuple[int, int | None]] = field(default_factory=dict)  # By product id,
    offers: dict[int, set[Offer]] = field(default_factory=dict)  # as this is.
    others: dict[Reread, dict[int, object]] = field(default_factory=dict)
    is_complete: bool = True

    @property
    def product_ids(self) -> set[int]:
        return self.totals.keys() | self.offers.keys()

    def still_holds(self, read_ahead: Offers) -> bool:
        """`read_ahead` is what this request has read already, of any products."""
        now = {**read_ahead, **_offers_of(self.product_ids - read_ahead.keys())}
        return (
            all(now[each] == seen for each, seen in self.offers.items())
            and all(now[each] and _total(now[each]) == seen for each, seen in self.totals.items())
            and all(reread(seen.keys()) == seen for reread, seen in self.others.items())
        )


_current: ContextVar[Evidence | None] = ContextVar("evidence", default=None)


def read_with_settings(product_ids: Collection[int]) -> Offers:
    """A request's first statement, when it is likely to need no other."""
    rows = read_rows_alone(_offers_and_settings(), ids=list(product_ids))
    adopt_sections(row[-2:] for row in rows if row[0] is None)
    return _by_product(product_ids, (row[:-2] for row in rows if row[0] is not None))


@contextmanager
def gathering() -> Iterator[Evidence]:
    evidence = Evidence()
    earlier = _current.set(evidence)
    try:
        yield evidence
    finally:
        _current.reset(earlier)


def saw_total(product_id: int, lowest_price: int, available: int | None) -> None:
    if evidence := _current.get():
        seen = lowest_price, available
        evidence.is_complete &= evidence.totals.setdefault(product_id, seen) == seen


def saw_variants(product: Product) -> None:
    if evidence := _current.get():
        seen = {Offer(each.id, each.price, each.available) for each in product.variants}
        evidence.is_complete &= evidence.offers.setdefault(product.id, seen) == seen


def saw(reread: Reread, row_id: int, value: object) -> None:
    """Some other fact that the edition does not cover, and how to read it again."""
    if evidence := _current.get():
        evidence.others.setdefault(reread, {})[row_id] = value


def saw_more() -> None:
    """Something was read that `still_holds` cannot check."""
    if evidence := _current.get():
        evidence.is_complete = False


@event.listens_for(Session, "do_orm_execute")
def _note_other_models(state: ORMExecuteState) -> None:
    read = state.bind_mapper
    if read and not is_covered(read.local_table) and read.class_ not in (Listing, KnownWord):
        saw_more()


def _total(offers: Iterable[Offer]) -> tuple[int, int | None]:
    _ids, prices, available = zip(*offers, strict=True)
    return min(prices), None if None in available else sum(available)


def _offers_of(product_ids: Collection[int]) -> Offers:
    rows = read_rows(_offers_query(), ids=list(product_ids)) if product_ids else ()
    return _by_product(product_ids, rows)


def _by_product(product_ids: Collection[int], rows: Iterable[Sequence[Any]]) -> Offers:
    found: dict[int, set[Offer]] = {each: set() for each in product_ids}
    for product_id, variant_id, price, free in rows:
        found[product_id].add(Offer(variant_id, price, free and max(0, int(free))))
    return found


@prepared
def _offers_query() -> Select[*tuple[Any, ...]]:
    free = case((Variant.track_stock, Variant.on_hand - units_held(Variant.id)))
    return (
        select(Variant.product_id, Variant.id, Variant.price, free)
        .join(Variant.product)
        .where(among(Variant.product_id, "ids"), Variant.archived_at.is_(None))
        .where(Product.status == ProductStatus.ACTIVE)
    )


@prepared
def _offers_and_settings() -> CompoundSelect[*tuple[Any, ...]]:
    """Each kind of row leaves the other's columns empty."""
    offers, sections = _offers_query(), all_sections().selected_columns
    return union_all(
        offers.add_columns(*(null() for _column in sections)),
        select(*(null() for _column in offers.selected_columns), *sections),
    )
