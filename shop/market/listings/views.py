"""Counting who looks at a listing. Each view adds a row, so that no one row is fought over."""

from collections import Counter
from datetime import timedelta

from sqlalchemy import delete, select, update

from shop.accounts.models import Customer
from shop.catalog.inserts import insert_missing
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed, transaction
from shop.core.outbox import job
from shop.core.tokens import keyed_digest
from shop.market.listings.finding import is_owner
from shop.market.listings.models import ListingView, SellerListing

COUNTED_AT_A_TIME = 2000


def record_view(listing: SellerListing, customer: Customer | None, guest: str) -> bool:
    """Whether it counts: once a day for a visitor, never for the owner. `guest` names a guest."""
    if not listing.is_public or is_owner(customer, listing):
        return False
    who = f"customer {customer.id}" if customer else f"guest {guest}"
    # With the day and the listing in it, the hash cannot follow anyone about.
    visitor_hash = keyed_digest(f"{who} saw {listing.id} on {clock.now().date()}")
    view = {"listing_id": listing.id, "visitor_hash": visitor_hash}
    if db.session.scalar(select(ListingView.id).filter_by(**view)):
        return False
    with transaction():
        insert_missing(ListingView, [view])
    return True


@job("listings.count_views", every=timedelta(minutes=10))
def count_views() -> None:
    while _count_some() == COUNTED_AT_A_TIME:
        pass
    with transaction():
        old = ListingView.created_at < clock.now() - timedelta(days=1)
        rows_changed(delete(ListingView).where(ListingView.is_counted, old))


@atomic
def _count_some() -> int:
    fresh = select(ListingView).filter_by(is_counted=False).order_by(ListingView.id)
    views = db.session.scalars(locked(fresh.limit(COUNTED_AT_A_TIME))).all()
    for listing_id, count in sorted(Counter(each.listing_id for each in views).items()):
        counted = update(SellerListing).filter_by(id=listing_id)
        total = SellerListing.view_count + count
        rows_changed(counted.values(view_count=total, updated_at=SellerListing.updated_at))
    for view in views:
        view.is_counted = True
    return len(views)
