"""Taking down what was reported. Each does nothing if it has gone already."""

from shop.core.database import db
from shop.core.i18n import _
from shop.market.chat import oversight
from shop.market.chat.models import Message
from shop.market.listings.finding import lock_listing
from shop.market.moderation import history, listings
from shop.market.moderation.history import Grounds
from shop.market.moderation.models import Act, Complaint
from shop.market.ratings.models import SellerRating
from shop.market.ratings.rating import remove_rating
from shop.market.requests.models import BuyRequest
from shop.market.requests.posting import remove_request
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.reviews.models import Review, ReviewStatus
from shop.reviews.moderation import ReviewModeration, moderate
from shop.shoppers.directory import get_customer
from shop.staff.models import Staff


def listing(staff: Staff, report: Complaint, reason: str) -> None:
    if not lock_listing(report.target_id).was_removed:
        listings.remove(staff, report.target_id, Grounds(reason=reason))


def message(staff: Staff, report: Complaint, reason: str) -> None:
    oversight.hide_message(staff, report.target_id, reason)


@oversight.message_hidden.add
def _record_and_tell(staff: Staff, hidden: Message, reason: str) -> None:
    """Whether it was reported or staff came across it."""
    thread, author = hidden.conversation, get_customer(hidden.sender_id)
    history.remember(staff, author.id, Act.MESSAGE_REMOVED, hidden.id, thread.subject, reason)
    notify(
        author,
        Kind.MODERATION,
        lambda: _("We removed one of your messages"),
        thread.own_path,
        body=reason,
    )


def review(staff: Staff, report: Complaint, reason: str) -> None:
    found = db.session.get(Review, report.target_id)
    if found is None or found.status in (ReviewStatus.HIDDEN, ReviewStatus.WITHDRAWN):
        return
    moderate(staff, found.id, ReviewModeration.parse({"status": "hidden"}))
    author, product = found.customer, found.product.name
    history.remember(staff, author.id, Act.REVIEW_REMOVED, found.id, product, reason)
    notify(
        author,
        Kind.MODERATION,
        lambda: _("We removed your review of %(product)s", product=product),
        "",
        body=reason,
    )


def request(staff: Staff, report: Complaint, reason: str) -> None:
    found = db.session.get_one(BuyRequest, report.target_id)
    if found.was_removed:
        return
    remove_request(found)
    history.record(staff, found.buyer_id, Act.REQUEST_REMOVED, found.id, found.title, reason)
    notify(
        found.buyer, Kind.MODERATION, lambda: _("We removed your request"), found.path, body=reason
    )


def rating(staff: Staff, report: Complaint, reason: str) -> None:
    found = db.session.get_one(SellerRating, report.target_id)
    if found.removed_at:
        return
    remove_rating(found)
    stars = "★" * found.rating
    history.record(staff, found.customer_id, Act.RATING_REMOVED, found.id, stars, reason)
    notify(
        found.customer,
        Kind.MODERATION,
        lambda: _("We removed one of your ratings"),
        "",
        body=reason,
    )
