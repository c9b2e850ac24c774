"""What a seller does with a listing, apart from editing it."""

from enum import StrEnum

from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.market.listings import states
from shop.market.listings.editing import lock_own, set_quantity
from shop.market.listings.models import ListingStatus, ListingType, SellerListing
from shop.market.listings.wording import STATUS_NAMES
from shop.market.sellers.models import Seller


class ListingStep(StrEnum):
    RESUME = "resume"
    RENEW = "renew"
    RELIST = "relist"
    RESUBMIT = "resubmit"
    RESTORE = "restore"
    PAUSE = "pause"
    MARK_SOLD = "mark-sold"
    ARCHIVE = "archive"


_STEPS_FROM = {
    ListingStatus.IN_REVIEW: (ListingStep.PAUSE, ListingStep.ARCHIVE),
    ListingStatus.ACTIVE: (
        ListingStep.RENEW,
        ListingStep.PAUSE,
        ListingStep.MARK_SOLD,
        ListingStep.ARCHIVE,
    ),
    ListingStatus.DENIED: (ListingStep.RESUBMIT, ListingStep.ARCHIVE),
    ListingStatus.PAUSED: (ListingStep.RESUME, ListingStep.MARK_SOLD, ListingStep.ARCHIVE),
    ListingStatus.SOLD: (ListingStep.RELIST, ListingStep.ARCHIVE),
    ListingStatus.EXPIRED: (ListingStep.RENEW, ListingStep.MARK_SOLD, ListingStep.ARCHIVE),
    ListingStatus.ARCHIVED: (ListingStep.RESTORE,),
}
_TAKEN_DOWN_AS = {
    ListingStep.PAUSE: ListingStatus.PAUSED,
    ListingStep.MARK_SOLD: ListingStatus.SOLD,
    ListingStep.ARCHIVE: ListingStatus.ARCHIVED,
}


def steps_for(listing: SellerListing) -> list[ListingStep]:
    """Those worth offering. An early renewal is allowed, and gains little."""
    is_for_sale = listing.listing_type is ListingType.SALE
    worthwhile = {ListingStep.RENEW: listing.expires_soon, ListingStep.MARK_SOLD: is_for_sale}
    return [step for step in _STEPS_FROM[listing.state] if worthwhile.get(step, True)]


@atomic
def take_step(seller: Seller, listing_id: int, step: ListingStep) -> SellerListing:
    listing = lock_own(seller, listing_id)
    if step not in _STEPS_FROM[listing.state]:
        state = STATUS_NAMES[listing.state]
        detail = _("That cannot be done now. This listing's status is: %(status)s.", status=state)
        raise Conflict("wrong_listing_status", _("Not possible in this status"), detail=detail)
    listing.status_before_sale = None
    if step is ListingStep.MARK_SOLD:
        set_quantity(listing, 0)  # Or a payment that comes late would buy what has gone.
    if step in _TAKEN_DOWN_AS:
        listing.status = _TAKEN_DOWN_AS[step]
    else:
        _bring_back(listing, step)
    return listing


def _bring_back(listing: SellerListing, step: ListingStep) -> None:
    if not listing.variant.on_hand:
        # Only by relisting does the seller say they have another.
        if step is not ListingStep.RELIST:
            listing.status, listing.was_removed = ListingStatus.SOLD, False
            return
        stock.adjust(listing.variant.id, 1, Reason.RECEIVED)
    if listing.state is not ListingStatus.ACTIVE:
        states.require_room(listing.seller)
    states.put_forward(listing)
