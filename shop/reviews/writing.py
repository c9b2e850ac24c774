"""What a customer does: write, change and delete their review, and vote on other people's."""

import unicodedata
from itertools import takewhile
from typing import Annotated

from sqlalchemy import delete, select, update

from shop.accounts.customers import lock, require_active
from shop.accounts.models import Customer
from shop.catalog.showcase import product_with_id
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import Conflict
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Changes, Input, Text, Whole
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.reviews.models import HelpfulVote, Review, ReviewSettings, ReviewStatus
from shop.reviews.ratings import ReviewMissing, lock_product, lock_review, recount

LONGEST_COMMENT = 2000
LONGEST_FIRST_NAME = 30

Stars = Annotated[int, Whole(1, 5)]


class NewReview(Input):
    rating: Stars
    title: Annotated[str, Text(100, required=False)] = ""
    comment: Annotated[str, Text(LONGEST_COMMENT, required=False, multiline=True)] = ""


class ReviewChanges(Changes, NewReview):
    pass


@atomic
def write_review(customer: Customer, product_id: int, given: NewReview) -> Review:
    _lock_author(customer)
    lock_product(product_id)
    product_with_id(product_id)
    must_wait = ReviewSettings.load().approve_first
    theirs = select(Review).filter_by(customer_id=customer.id, product_id=product_id)
    if earlier := db.session.scalar(theirs):
        if earlier.status is not ReviewStatus.WITHDRAWN:
            detail = _("You have already reviewed this. You can edit your review.")
            raise Conflict("already_reviewed", _("Product already reviewed"), detail=detail)
        must_wait = True
        db.session.delete(earlier)
        db.session.flush()
    review = Review(
        **given.model_dump(),
        product_id=product_id,
        customer_id=customer.id,
        signature=signature_of(customer.name),
        status=ReviewStatus.PENDING if must_wait else ReviewStatus.PUBLISHED,
    )
    db.session.add(review)
    recount(product_id)
    _tell_staff(review)
    return review


@atomic
def change_review(customer: Customer, review_id: int, changes: NewReview) -> Review:
    """A hidden review stays hidden, and where reviews need approval so does each edit."""
    _lock_author(customer)
    review = lock_review(review_id, Review.customer_id == customer.id)
    for name in changes.model_fields_set:
        setattr(review, name, getattr(changes, name))
    if db.session.is_modified(review):
        review.signature, review.edited_at = signature_of(customer.name), clock.now()
        if review.status is ReviewStatus.PUBLISHED:
            if ReviewSettings.load().approve_first:
                review.status = ReviewStatus.PENDING
            recount(review.product_id)
            _tell_staff(review)
    return review


@atomic
def delete_review(customer: Customer, review_id: int) -> None:
    review = lock_review(review_id, Review.customer_id == customer.id)
    if review.status is ReviewStatus.PUBLISHED:
        db.session.delete(review)
        recount(review.product_id)
    elif review.status is ReviewStatus.PENDING and ReviewSettings.load().approve_first:
        db.session.delete(review)
    else:
        review.status = ReviewStatus.WITHDRAWN
        review.signature = review.title = review.comment = review.reply = ""


@atomic
def vote(customer: Customer, review_id: int, *, helpful: bool) -> Review:
    """Say that a review helped, or take that back. Saying it twice counts once."""
    published = select(Review).filter_by(id=review_id, status=ReviewStatus.PUBLISHED)
    review = db.session.scalar(locked(published))
    if review is None:
        raise ReviewMissing
    if review.customer_id == customer.id:
        raise Conflict("own_review", _("You cannot vote on your own review"))
    theirs = {"review_id": review_id, "customer_id": customer.id}
    if not helpful:
        review.helpful_count -= rows_changed(delete(HelpfulVote).filter_by(**theirs))
    elif db.session.scalar(select(HelpfulVote.id).filter_by(**theirs)) is None:
        db.session.add(HelpfulVote(**theirs))
        review.helpful_count += 1
    return review


@atomic
def unsign_reviews(customer: Customer) -> None:
    """Published reviews stay without a name. Those that nobody else could read go."""
    theirs = Review.customer_id == customer.id
    rows_changed(delete(Review).where(theirs, Review.status != ReviewStatus.PUBLISHED))
    rows_changed(update(Review).where(theirs).values(signature=""))


def signature_of(name: str) -> str:
    """Ada Ngozi Obi signs as Ada O. An email or a number typed as a name is never shown."""
    parts = [part for part in name.split() if "@" not in part and part[0].isalpha()]
    if not parts:
        return ""
    first = "".join(takewhile(_belongs_in_name, parts[0]))[:LONGEST_FIRST_NAME]
    return f"{first} {parts[-1][0].upper()}." if len(parts) > 1 else first


def _belongs_in_name(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" or character in "-'’"


def _lock_author(customer: Customer) -> None:
    lock(customer)
    require_active(customer)  # The account may have been closed while this request waited.


@speaking(STAFF_LANGUAGE)
def _tell_staff(review: Review) -> None:
    facts = {"n": review.rating, "product": review.product.name}
    if review.status is ReviewStatus.PENDING:
        message = _("A %(n)d-star review of %(product)s is waiting for approval", **facts)
    elif review.edited_at:
        message = _("A %(n)d-star review of %(product)s was edited", **facts)
    else:
        message = _("New %(n)d-star review of %(product)s", **facts)
    notify_staff(Topic.REVIEW_POSTED, message, review_id=review.id, product_id=review.product_id)
