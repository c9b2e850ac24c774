"""Reviews as shoppers read them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import ScalarSelect, Select, bindparam, func, select

from shop.accounts.models import Customer
from shop.catalog.cards import Rating
from shop.catalog.models import Product
from shop.core.database import db
from shop.core.paging import Page, Paging
from shop.core.reading import prepared
from shop.reviews.models import STARS, HelpfulVote, Review, ReviewStatus
from shop.reviews.writing import Stars

FIRST_SHOWN = 5


class ReviewOrder(StrEnum):
    NEWEST = "newest"
    HELPFUL = "helpful"
    HIGHEST = "highest"
    LOWEST = "lowest"


_SORTED_BY: Mapping[ReviewOrder, Sequence[Any]] = {
    ReviewOrder.NEWEST: (),
    ReviewOrder.HELPFUL: (Review.helpful_count.desc(),),
    ReviewOrder.HIGHEST: (Review.rating.desc(),),
    ReviewOrder.LOWEST: (Review.rating,),
}


class ReviewQuery(Paging):
    rating: Stars | None = None
    sort_by: ReviewOrder = ReviewOrder.NEWEST


@dataclass(frozen=True)
class Opinions:
    page: Page[Review]
    distribution: Mapping[int, int]  # Of all the published reviews, from five stars down.
    own: Review | None  # The reader's, even while nobody else can see it.
    voted_ids: frozenset[int]

    @property
    def rating(self) -> Rating:
        total = sum(stars * count for stars, count in self.distribution.items())
        return Rating(sum(self.distribution.values()), total)


def first_opinions(product: Product, reader: Customer | None) -> Opinions:
    return opinions_of(product, reader, ReviewQuery.model_construct(per_page=FIRST_SHOWN))


def opinions_of(product: Product, reader: Customer | None, wanted: ReviewQuery) -> Opinions:
    reviews, counts = _read(product.id, wanted) if product.rating_count else ([], [0] * len(STARS))
    distribution = dict(zip(STARS, counts, strict=True))
    total = distribution[wanted.rating] if wanted.rating else sum(counts)
    return Opinions(
        page=Page(reviews, wanted.page, wanted.per_page, total),
        distribution=distribution,
        own=own_review(reader, product.id) if reader else None,
        voted_ids=_voted_on(reader, reviews) if reader and reviews else frozenset(),
    )


def own_review(customer: Customer, product_id: int) -> Review | None:
    return db.session.scalar(_own_review(), {"customer": customer.id, "product": product_id})


@prepared
def _own_review() -> Select[Review]:
    return select(Review).where(
        Review.customer_id == bindparam("customer"),
        Review.product_id == bindparam("product"),
        Review.status != ReviewStatus.WITHDRAWN,
    )


def _read(product_id: int, wanted: ReviewQuery) -> tuple[list[Review], Sequence[int]]:
    """The counts ride along on each row, so that a page with reviews on it takes one statement."""
    counts = [_count_with(product_id, stars) for stars in STARS]
    query = select(Review, *counts).where(
        Review.product_id == product_id, Review.status == ReviewStatus.PUBLISHED
    )
    if wanted.rating:
        query = query.where(Review.rating == wanted.rating)
    query = query.order_by(*_SORTED_BY[wanted.sort_by], Review.id.desc()).limit(wanted.per_page)
    rows = db.session.execute(query.offset((wanted.page - 1) * wanted.per_page)).all()
    if not rows:
        return [], db.session.execute(select(*counts)).one()
    return [row[0] for row in rows], rows[0][1:]


def _count_with(product_id: int, stars: int) -> ScalarSelect[int]:
    counted = select(func.count()).select_from(Review).correlate(None)
    same = counted.filter_by(product_id=product_id, status=ReviewStatus.PUBLISHED, rating=stars)
    return same.scalar_subquery()


def _voted_on(reader: Customer, reviews: Sequence[Review]) -> frozenset[int]:
    votes = select(HelpfulVote.review_id).filter_by(customer_id=reader.id)
    shown = HelpfulVote.review_id.in_([review.id for review in reviews])
    return frozenset(db.session.scalars(votes.where(shown)))
