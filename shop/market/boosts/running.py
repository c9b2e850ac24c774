"""A listing's boosts run one after another, the highest tier first, so no paid day is lost."""

from datetime import datetime, timedelta

from sqlalchemy import select

from shop.core import clock
from shop.core.database import atomic, db, locked
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.outbox import enqueue, job
from shop.core.runtime import config
from shop.market.boosts.buying import HISTORY, boost_for
from shop.market.boosts.models import Boost, BoostStatus
from shop.market.listings.finding import lock_listing
from shop.market.listings.models import BoostTier, SellerListing
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders.lifecycle import order_paid
from shop.orders.models import Order
from shop.payments.refunds.models import Refund
from shop.payments.refunds.records import refunds_changed


@order_paid.add
def _start(order: Order) -> None:
    boost = boost_for(order.id) if order.is_bespoke else None
    if boost is None:
        return
    listing = lock_listing(boost.listing_id)
    boost.starts_at = clock.now()
    boost.ends_at = boost.starts_at + timedelta(days=boost.days)
    last_end = _line_up(listing)
    if listing.is_public and config.marketplace:
        listing.expires_at = max(listing.expires_at or last_end, last_end)
    else:
        _tell_staff_it_is_wasted(order)
    notify(
        listing.seller.customer,
        Kind.BOOST,
        lambda: _("Your boost for %(title)s is paid for", title=listing.title),
        HISTORY,
        listing_id=listing.id,
        order_id=order.id,
    )


@refunds_changed.add
def _follow_refund(refund: Refund) -> None:
    if boost := boost_for(refund.order_id):
        _line_up(lock_listing(boost.listing_id))


@job("boosts.start_next")
@atomic
def start_next(listing_id: int) -> None:
    _line_up(lock_listing(listing_id))


def _line_up(listing: SellerListing) -> datetime:
    """Give each boost its turn with the time it has left. Returns when the last one ends."""
    now = turn = clock.now()
    unfinished = select(Boost).where(Boost.listing_id == listing.id, Boost.ends_at > now)
    boosts = db.session.scalars(locked(unfinished.order_by(Boost.id))).all()
    waiting = [each for each in boosts if each.status is not BoostStatus.REFUNDED]
    waiting.sort(key=lambda each: list(BoostTier).index(each.tier), reverse=True)
    for boost in waiting:
        starts_at, ends_at = boost.starts_at or now, boost.ends_at or now
        if turn > now or starts_at > now:
            starts_at, ends_at = turn, turn + (ends_at - max(starts_at, now))
        boost.starts_at, boost.ends_at, turn = starts_at, ends_at, ends_at
    first = waiting[0] if waiting else None
    listing.boost_tier = first.tier if first else None
    listing.boosted_until = first.ends_at if first else None
    if listing.boosted_until and len(waiting) > 1:
        enqueue(start_next, {"listing_id": listing.id}, delay=listing.boosted_until - now)
    return turn


def _tell_staff_it_is_wasted(order: Order) -> None:
    with speaking(STAFF_LANGUAGE):
        message = _(
            "Order #%(number)s paid to boost a listing that is no longer shown. Consider a refund.",
            number=order.number,
        )
        notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, message, order_id=order.id)
