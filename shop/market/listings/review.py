"""What staff decide about a listing. The caller records who did it."""

from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.market.listings.finding import counts_by_status, lock_listing
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.states import LimitReached, publish, tell_seller


@atomic
def approve_listing(listing_id: int, version: int) -> SellerListing:
    listing = _waiting(listing_id)
    require_version(listing, version)
    seller = listing.seller
    if counts_by_status(seller)[ListingStatus.ACTIVE] >= seller.listing_limit:
        raise LimitReached(_("This seller already has as many active listings as they may."))
    publish(listing)
    tell_seller(listing, lambda: _("Your listing “%(title)s” is live", title=listing.title))
    return listing


@atomic
def deny_listing(listing_id: int, reason: str) -> SellerListing:
    listing = _waiting(listing_id)
    _refuse(listing, ListingStatus.DENIED, reason)
    tell_seller(
        listing, lambda: _("Your listing “%(title)s” was not approved", title=listing.title), reason
    )
    return listing


@atomic
def remove_listing(listing_id: int, reason: str) -> SellerListing:
    listing = lock_listing(listing_id)
    if listing.was_removed:
        raise Conflict("listing_removed", _("This listing has already been removed"))
    _refuse(listing, ListingStatus.ARCHIVED, reason)
    listing.was_removed = True
    tell_seller(
        listing, lambda: _("Your listing “%(title)s” was removed", title=listing.title), reason
    )
    return listing


def require_version(listing: SellerListing, version: int) -> None:
    if listing.version != version:
        detail = _("This listing was changed after you opened it. Look at it again.")
        raise Conflict("listing_changed", _("The listing has changed"), detail=detail)


def _waiting(listing_id: int) -> SellerListing:
    listing = lock_listing(listing_id)
    if listing.status is not ListingStatus.IN_REVIEW:
        raise Conflict("listing_not_in_review", _("This listing is not waiting for review"))
    return listing


def _refuse(listing: SellerListing, status: ListingStatus, reason: str) -> None:
    if not reason:
        raise ValueError("A refusal needs a reason: it is what keeps the listing under review")
    listing.status, listing.denial_reason, listing.needs_review = status, reason, True
