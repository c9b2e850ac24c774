"""How a listing ends by itself: its time runs out, or its last unit is bought."""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import select

from shop.catalog.models import Variant
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.i18n import _
from shop.core.outbox import job
from shop.core.runtime import config
from shop.market.listings.finding import lock_listing
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.states import has_room, tell_seller
from shop.market.sellers.finding import lock_seller
from shop.orders.lifecycle import order_cancelled, order_paid
from shop.orders.models import Order

EXPIRED_AT_A_TIME = 500
KEPT_WHEN_BOUGHT = (ListingStatus.SOLD, ListingStatus.DENIED, ListingStatus.ARCHIVED)


@job("listings.expire", every=timedelta(minutes=10), lease=timedelta(minutes=10))
def expire_listings() -> None:
    if not config.marketplace:
        return  # The notice would lead to a page that is not there.
    due = select(SellerListing.id).filter_by(status=ListingStatus.ACTIVE)
    due = due.where(SellerListing.expires_at <= clock.now()).limit(EXPIRED_AT_A_TIME)
    for listing_id in db.session.scalars(due).all():
        _expire(listing_id)


@atomic
def _expire(listing_id: int) -> None:
    listing = lock_listing(listing_id)
    if listing.status is ListingStatus.ACTIVE and listing.has_lapsed:
        listing.status = ListingStatus.EXPIRED
        if listing.seller.is_trading:
            tell_seller(
                listing,
                lambda: _("Your listing “%(title)s” has expired. Renew it?", title=listing.title),
            )


@order_paid.add
def _mark_sold(order: Order) -> None:
    for listing, units_left in _listings_in(order):
        if not units_left and listing.status not in KEPT_WHEN_BOUGHT:
            listing.status_before_sale, listing.status = listing.status, ListingStatus.SOLD


@order_cancelled.add
def _undo_sale(order: Order) -> None:
    for listing, units_left in _listings_in(order):
        if units_left and listing.status is ListingStatus.SOLD and listing.status_before_sale:
            _offer_again(listing)


def _offer_again(listing: SellerListing) -> None:
    """For what was left of its term. If anything stands in the way, the seller decides."""
    was_live = listing.status_before_sale is ListingStatus.ACTIVE and not listing.has_lapsed
    title, listing.status_before_sale = listing.title, None
    if was_live and not listing.needs_review and has_room(listing.seller):
        listing.status = ListingStatus.ACTIVE
        tell_seller(
            listing, lambda: _("An order was cancelled, so “%(title)s” is live again", title=title)
        )
    else:
        listing.status = ListingStatus.PAUSED
        tell_seller(
            listing,
            lambda: _("An order was cancelled. Resume “%(title)s” to sell it again", title=title),
        )


def _listings_in(order: Order) -> Iterator[tuple[SellerListing, int]]:
    """Locked, each with its units on hand. An order of the store's own goods costs no SQL."""
    lines = [line for line in order.lines if line.seller_id]
    if not lines:
        return
    for seller_id in sorted({line.seller_id for line in lines if line.seller_id}):
        lock_seller(seller_id)
    query = select(SellerListing.id, Variant.on_hand).order_by(SellerListing.id)
    query = query.join(Variant, Variant.product_id == SellerListing.product_id)
    bought = query.where(Variant.id.in_([line.variant_id for line in lines]))
    for listing_id, on_hand in db.session.execute(bought).all():
        yield lock_listing(listing_id), on_hand
