"""What staff do with reviews. They can hide one and answer it, but never change its words."""

from typing import Annotated, Literal

from sqlalchemy import Select, func, select
from sqlalchemy.orm import joinedload

from shop.core import clock
from shop.core.database import atomic, db
from shop.core.inputs import Changes, Id, Input, Text
from shop.core.paging import Page, Paging, paginate
from shop.reviews.models import Review, ReviewSettings, ReviewStatus
from shop.reviews.ratings import ReviewMissing, lock_review, recount
from shop.reviews.writing import LONGEST_COMMENT, Stars
from shop.staff.audit import audit
from shop.staff.models import Staff


class ReviewSearch(Paging):
    status: Literal["pending", "published", "hidden"] | None = None
    rating: Stars | None = None
    product_id: Id | None = None


class _Moderation(Input):
    status: Literal["published", "hidden"]
    reply: Annotated[str, Text(LONGEST_COMMENT, required=False, multiline=True)]


class ReviewModeration(Changes, _Moderation):
    pass


class ReviewSettingsChange(Input):
    approve_first: bool


def list_reviews(search: ReviewSearch) -> Page[Review]:
    wanted = search.model_dump(include={"status", "rating", "product_id"}, exclude_none=True)
    found = _for_staff().filter_by(**wanted).order_by(Review.id.desc())
    return paginate(found, search, counted=found.with_only_columns(Review.id))


def get_review(review_id: int) -> Review:
    if review := db.session.scalar(_for_staff().filter_by(id=review_id)):
        return review
    raise ReviewMissing


def count_waiting() -> int:
    waiting = select(func.count()).where(Review.status == ReviewStatus.PENDING)
    return db.session.scalar(waiting) or 0


@atomic
def moderate(staff: Staff, review_id: int, changes: ReviewModeration) -> Review:
    """An empty reply removes the one that was there."""
    review, given = lock_review(review_id), changes.given()
    label = review.product.name
    if given.get("status", review.status) != review.status:
        review.status = ReviewStatus(changes.status)
        recount(review.product_id)
        audit(staff, f"review.{review.status}", review.id, label)
    if given.get("reply", review.reply) != review.reply:
        before, after = {"reply": review.reply}, {"reply": changes.reply}
        audit(staff, "review.replied", review.id, label, before=before, after=after)
        review.reply, review.replied_at = changes.reply, clock.now() if changes.reply else None
    return review


@atomic
def change_settings(staff: Staff, given: ReviewSettingsChange) -> ReviewSettings:
    before = ReviewSettings.change()  # Read under its lock, so the record is of what was there.
    after = ReviewSettings.change(approve_first=given.approve_first)
    audit(
        staff, "settings.reviews_changed", None, "Reviews", before=dict(before), after=dict(after)
    )
    return after


def _for_staff() -> Select[Review]:
    whole = select(Review).options(joinedload(Review.product), joinedload(Review.customer))
    return whole.where(Review.status != ReviewStatus.WITHDRAWN)
