"""What staff do with listings: the queue, correcting one, and taking one down."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement, select

from shop.catalog.models import Product
from shop.core.database import atomic
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Id, Input, Text
from shop.core.paging import Page, Paging
from shop.core.text import fold
from shop.market.listings import review
from shop.market.listings.correcting import Corrections, correct_listing
from shop.market.listings.finding import page_of
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.states import sent_for_review
from shop.market.moderation import history
from shop.market.moderation.history import Grounds, OptionalWhy
from shop.market.moderation.models import Act
from shop.market.sellers.models import Seller
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.staff.audit import audit
from shop.staff.models import Staff


class StaffListingSearch(Paging):
    q: Annotated[str, Text(100, required=False)] = Field("", description="Part of the title.")
    status: ListingStatus | None = None
    seller_id: Id | None = None


class ListingApproval(Input):
    version: Id = Field(description="The one you read: 409 if edited since.")
    reason: OptionalWhy = ""


class ListingCorrection(Grounds):
    version: Id = Field(description="The one you read: 409 if edited since.")
    changes: Corrections


def is_waiting() -> ColumnElement[bool]:
    in_review = SellerListing.status == ListingStatus.IN_REVIEW
    return in_review & SellerListing.seller.has(Seller.trading())


def waiting_listings(paging: Paging) -> Page[SellerListing]:
    queue = select(SellerListing).where(is_waiting())
    return page_of(queue.order_by(SellerListing.submitted_at, SellerListing.id), paging)


def search_listings(search: StaffListingSearch) -> Page[SellerListing]:
    query = select(SellerListing)
    if search.q:
        titled = Product.folded_name.contains(fold(search.q), autoescape=True)
        query = query.where(SellerListing.product.has(titled))
    if search.status:
        query = query.where(SellerListing.in_state(search.status))
    if search.seller_id:
        query = query.filter_by(seller_id=search.seller_id)
    return page_of(query.order_by(SellerListing.id.desc()), search)


@atomic
def approve(staff: Staff, listing_id: int, given: ListingApproval) -> SellerListing:
    listing = review.approve_listing(listing_id, given.version)
    return _recorded(staff, listing, Act.LISTING_APPROVED, given.reason)


@atomic
def deny(staff: Staff, listing_id: int, given: Grounds) -> SellerListing:
    listing = review.deny_listing(listing_id, given.reason)
    return _recorded(staff, listing, Act.LISTING_DENIED, given.reason)


@atomic
def remove(staff: Staff, listing_id: int, given: Grounds) -> SellerListing:
    listing = review.remove_listing(listing_id, given.reason)
    return _recorded(staff, listing, Act.LISTING_REMOVED, given.reason)


@atomic
def correct(staff: Staff, listing_id: int, given: ListingCorrection) -> SellerListing:
    listing, before, after = correct_listing(listing_id, given.version, given.changes, given.reason)
    act, title = Act.LISTING_CORRECTED, listing.title
    audit(staff, act, listing.id, title, before=before, after=after | {"reason": given.reason})
    history.remember(staff, listing.seller.customer_id, act, listing.id, title, given.reason)
    return listing


def _recorded(staff: Staff, listing: SellerListing, act: Act, reason: str) -> SellerListing:
    history.record(staff, listing.seller.customer_id, act, listing.id, listing.title, reason)
    return listing


@sent_for_review.add
def _tell_staff(listing: SellerListing) -> None:
    with speaking(STAFF_LANGUAGE):
        message = _("The listing “%(title)s” is waiting for approval", title=listing.title)
        notify_staff(Topic.LISTING_SUBMITTED, message, listing_id=listing.id)
