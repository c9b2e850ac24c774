"""The ways into review and into the public's sight. Each needs `lock_listing` first."""

from collections.abc import Callable
from datetime import timedelta

from shop.core import clock
from shop.core.errors import Conflict
from shop.core.hooks import Hook
from shop.core.i18n import _, ngettext
from shop.market.listings.finding import places_used
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.saved_searches import announce_later
from shop.market.sellers.models import Seller
from shop.market.settings import MarketSettings
from shop.notices.models import Kind
from shop.notices.sending import notify

HOLD_A_PLACE = (ListingStatus.ACTIVE, ListingStatus.IN_REVIEW)

sent_for_review: Hook[[SellerListing], None] = Hook()


class LimitReached(Conflict):
    def __init__(self, detail: str) -> None:
        super().__init__("listing_limit_reached", _("Listing limit reached"), detail=detail)


def has_room(seller: Seller) -> bool:
    return places_used(seller) < seller.listing_limit


def require_room(seller: Seller) -> None:
    if not has_room(seller):
        detail = ngettext(
            "You can have %(num)d listing active or in review. Pause or archive one first.",
            "You can have %(num)d listings active or in review. Pause or archive one first.",
            seller.listing_limit,
        )
        raise LimitReached(detail)


def put_forward(listing: SellerListing) -> None:
    """Make it active, or send it for review if it needs one. The caller has seen to its place."""
    # What staff once refused is never approved by a setting.
    is_trusted = MarketSettings.load().approve_listings_at_once and not listing.denial_reason
    listing.was_removed = False
    if is_trusted or not listing.needs_review:
        publish(listing)
    elif listing.status is not ListingStatus.IN_REVIEW:
        listing.status, listing.submitted_at = ListingStatus.IN_REVIEW, clock.now()
        sent_for_review(listing)


def publish(listing: SellerListing) -> None:
    """Start a full term. Only one that had run out counts as new again."""
    if listing.published_at is None:
        announce_later(listing)
    if listing.has_lapsed:
        listing.published_at = clock.now()
    listing.status, listing.needs_review, listing.denial_reason = ListingStatus.ACTIVE, False, ""
    term_ends = clock.now() + timedelta(days=MarketSettings.load().listing_days)
    # Never sooner than it was to end, which may be the end of boosts that are paid for.
    listing.expires_at = max(filter(None, (term_ends, listing.expires_at, listing.boosted_until)))


def note_edit(listing: SellerListing, *, is_material: bool) -> None:
    """One that is out of sight has its review when the seller next puts it forward."""
    listing.version += 1
    listing.needs_review |= is_material
    is_mended = listing.state is ListingStatus.DENIED and listing.variant.on_hand > 0
    was_live = listing.state is ListingStatus.ACTIVE
    if (was_live and is_material) or (is_mended and has_room(listing.seller)):
        put_forward(listing)


def tell_seller(listing: SellerListing, title: Callable[[], str], body: str = "") -> None:
    customer = listing.seller.customer
    notify(customer, Kind.LISTING_STATUS, title, listing.path, body=body, listing_id=listing.id)
