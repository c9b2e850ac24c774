"""What search, filters and sorting know about each product that is for sale."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, delete, insert, select
from sqlalchemy.orm import Mapped, mapped_column

from shop.catalog import terms
from shop.catalog.edition import note_change
from shop.catalog.inserts import insert_missing
from shop.catalog.models import Product, ProductStatus, Variant
from shop.core.columns import Key, Str
from shop.core.database import Base, db, locked
from shop.core.text import fold

BATCH = 1000
SORTED_CHARACTERS = 120
SEARCHED_CHARACTERS = 10_000  # Of a description.
SPELLED_LENGTHS = range(3, 31)
# Goes before the words of sellers' products, so that their spelling never sways the store's search.
CONSIGNED_MARK = "~"


class Listing(Base):
    """Kept narrow, so that sorting a large category reads few pages."""

    __tablename__ = "listings"
    __table_args__ = (
        Index(None, "created_at", "id"),
        Index(None, "price", "id"),
        Index(None, "name", "id"),
        Index(None, "rating", "id"),
        Index(None, "on_sale", "created_at", "id"),
        Index(None, "category_id", "created_at", "id"),
        Index(None, "category_id", "price", "id"),
    )

    id: Mapped[int] = mapped_column(Key, ForeignKey("products.id"), primary_key=True)
    category_id: Mapped[int | None]
    name: Mapped[str] = mapped_column(Str(SORTED_CHARACTERS))  # Folded.
    price: Mapped[int]  # Of the cheapest variant.
    on_sale: Mapped[bool]
    rating: Mapped[int]  # Orders by the average, and then by the number of reviews.
    title_terms: Mapped[str]  # Those of the name and the SKUs, for ranking.
    created_at: Mapped[datetime]


class SearchDocument(Base):
    """The full-text index on `terms` is made by hand in a migration."""

    __tablename__ = "search_documents"

    id: Mapped[int] = mapped_column(Key, ForeignKey("products.id"), primary_key=True)
    terms: Mapped[str]


class KnownWord(Base):
    """A word that has been in a product's name or tags, and that a typo may have meant."""

    __tablename__ = "known_words"

    id: Mapped[int] = mapped_column(Key, primary_key=True)
    word: Mapped[str] = mapped_column(Str(SPELLED_LENGTHS[-1]), unique=True)


def refresh_listings(product_ids: Collection[int]) -> None:
    """Call it in the transaction that changes a product or its variants. Stock needs no call."""
    ids = sorted(set(product_ids))
    for start in range(0, len(ids), BATCH):
        _refresh(ids[start : start + BATCH])
        note_change()


def _refresh(ids: Sequence[int]) -> None:
    db.session.flush()
    products, variants = _read_products(ids), _read_variants(ids)
    products = [each for each in products if each.id in variants]
    listed = [each for each in products if each.status is ProductStatus.ACTIVE]
    # These get a document and no `Listing`, which every search of the store's own starts from.
    consigned = [each for each in products if each.status is ProductStatus.CONSIGNED]
    _replace(Listing, ids, [_listing(each, variants[each.id]) for each in listed])

    # Full-text indexes are slow to change, and most changes are only to a price.
    wanted = {each.id: _document(each, variants[each.id]) for each in (*listed, *consigned)}
    query = select(SearchDocument.id, SearchDocument.terms).where(SearchDocument.id.in_(ids))
    stored = {row.id: row.terms for row in db.session.execute(query)}
    if stale := [each for each in ids if stored.get(each) != wanted.get(each)]:
        documents = [{"id": each, "terms": wanted[each]} for each in stale if each in wanted]
        _replace(SearchDocument, stale, documents)
        _learn_words(listed)
        _learn_words(consigned, CONSIGNED_MARK)


def _read_products(ids: Sequence[int]) -> Sequence[Any]:
    """Locked, so that of two refreshes the later one sees what the earlier one's writer did."""
    query: Any = select(
        Product.id,
        Product.category_id,
        Product.name,
        Product.description,
        Product.tags,
        Product.specifications,
        Product.status,
        Product.rating_count,
        Product.rating_sum,
        Product.created_at,
    )
    return db.session.execute(locked(query.where(Product.id.in_(ids)).order_by(Product.id))).all()


def _read_variants(ids: Sequence[int]) -> Mapping[int, list[Any]]:
    """By product, cheapest first."""
    query = (
        select(
            Variant.product_id, Variant.title, Variant.sku, Variant.price, Variant.compare_at_price
        )
        .where(Variant.product_id.in_(ids), Variant.archived_at.is_(None))
        .order_by(Variant.price, Variant.position, Variant.id)
    )
    found = defaultdict(list)
    for variant in db.session.execute(query):
        found[variant.product_id].append(variant)
    return found


def _listing(product: Any, variants: Sequence[Any]) -> dict[str, object]:
    cheapest = variants[0]
    hundredths = 100 * product.rating_sum // (product.rating_count or 1)
    title = terms.terms_of(terms.search_words(product.name))
    title.update(terms.sku_term(each.sku) for each in variants if each.sku)
    return {
        "id": product.id,
        "category_id": product.category_id,
        "name": fold(product.name)[:SORTED_CHARACTERS],
        "price": cheapest.price,
        "on_sale": (cheapest.compare_at_price or 0) > cheapest.price,
        "rating": hundredths * 10**9 + product.rating_count,
        "title_terms": f" {' '.join(sorted(title))} ",  # Spaces all round, for LIKE.
        "created_at": product.created_at,
    }


def _document(product: Any, variants: Sequence[Any]) -> str:
    skus = [each.sku for each in variants if each.sku]
    texts = [
        product.name,
        *skus,
        *product.tags,
        *(each.title for each in variants),
        *product.specifications.values(),
        product.description[:SEARCHED_CHARACTERS],
    ]
    found = terms.search_words(" ".join(texts))
    found += [terms.run_together(each) for each in (*product.name.split(), *skus)]
    # One letter is too common to look up as a prefix, so the name's initials stand in for it.
    found += [word[0] for word in terms.search_words(product.name)]
    document = terms.terms_of(filter(None, found))
    document.update(map(terms.tag_term, product.tags))
    if product.category_id:
        document.add(terms.category_term(product.category_id))
    return " ".join(sorted(document))


def _learn_words(products: Sequence[Any], mark: str = "") -> None:
    text = " ".join(text for each in products for text in (each.name, *each.tags))
    found = sorted(set(terms.search_words(text)))  # In one order, or two writers could deadlock.
    spelled = [
        mark + word for word in found if word.isalpha() and len(mark + word) in SPELLED_LENGTHS
    ]
    insert_missing(KnownWord, [{"word": word} for word in spelled])


def _replace(model: type[Base], ids: Sequence[int], rows: Sequence[Mapping[str, object]]) -> None:
    table = Base.metadata.tables[model.__tablename__]
    db.session.execute(delete(table).where(table.c.id.in_(ids)))
    if rows:
        db.session.execute(insert(table), rows)
