"""How a seller is doing, and what they should do next."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import func, select

from shop.core import clock
from shop.core.database import db
from shop.core.i18n import _, ngettext
from shop.market.chat.reading import unread_total
from shop.market.earnings.statement import Summary, summary_of
from shop.market.listings.finding import counts_by_status, places_used
from shop.market.listings.models import RENEWABLE_FOR, ListingStatus, SellerListing
from shop.market.requests.finding import count_where
from shop.market.requests.models import BuyRequest, Deal, DealStatus, Offer, OfferStatus
from shop.market.sales.finding import count_to_send
from shop.market.sellers.models import Seller


@dataclass(frozen=True)
class NextStep:
    code: str
    text: str
    path: str


@dataclass(frozen=True)
class Overview:
    seller: Seller
    listings: dict[ListingStatus, int]
    listings_left: int
    expiring_soon: int
    views: int
    favorites: int
    sales_to_send: int
    unread_messages: int
    open_requests: int
    pending_offers: int
    open_deals: int
    earnings: Summary

    @property
    def listing_limit(self) -> int:
        return self.seller.listing_limit

    @property
    def next_steps(self) -> list[NextStep]:
        """Buyers who are waiting come first."""
        return [*_for_buyers(self), *_for_listings(self), *_for_setting_up(self)]


def overview_of(seller: Seller) -> Overview:
    counts = counts_by_status(seller)
    each = select(SellerListing.views.label("views"), SellerListing.favorite_count.label("saves"))
    theirs = each.where(SellerListing.seller_id == seller.id).subquery()
    views, favorites = db.session.execute(
        select(func.sum(theirs.c.views), func.sum(theirs.c.saves))
    ).one()
    expiring = select(func.count(SellerListing.id)).filter_by(seller_id=seller.id)
    expiring = expiring.where(
        SellerListing.public(), SellerListing.expires_at < clock.now() + RENEWABLE_FOR
    )
    return Overview(
        seller=seller,
        listings={status: counts[status] for status in ListingStatus},
        listings_left=max(0, seller.listing_limit - places_used(seller)),
        expiring_soon=db.session.scalar(expiring) or 0,
        views=int(views or 0),
        favorites=int(favorites or 0),
        sales_to_send=count_to_send(seller),
        unread_messages=unread_total(seller.customer),
        open_requests=count_where(
            BuyRequest, BuyRequest.open(), BuyRequest.buyer_id != seller.customer_id
        ),
        pending_offers=count_where(
            Offer,
            Offer.seller_id == seller.id,
            Offer.status == OfferStatus.PENDING,
            Offer.request.has(BuyRequest.open()),
        ),
        open_deals=count_where(
            Deal, Deal.seller_id == seller.id, Deal.status == DealStatus.ACCEPTED
        ),
        earnings=summary_of(seller),
    )


def _for_buyers(now: Overview) -> Iterator[NextStep]:
    if count := now.sales_to_send:
        text = ngettext("Send %(num)d order", "Send %(num)d orders", count)
        yield NextStep("send_orders", text, "/sell/orders")
    if count := now.unread_messages:
        text = ngettext("Read %(num)d new message", "Read %(num)d new messages", count)
        yield NextStep("read_messages", text, "/account/messages")
    if count := now.open_deals:
        text = ngettext("Follow up %(num)d open deal", "Follow up %(num)d open deals", count)
        yield NextStep("follow_up_deals", text, "/account/deals?role=seller&status=accepted")


def _for_listings(now: Overview) -> Iterator[NextStep]:
    if count := now.listings[ListingStatus.DENIED]:
        text = ngettext("Correct %(num)d denied listing", "Correct %(num)d denied listings", count)
        yield NextStep("correct_listings", text, "/sell/listings?status=denied")
    if count := now.expiring_soon:
        text = ngettext(
            "Renew %(num)d listing that ends soon", "Renew %(num)d listings that end soon", count
        )
        yield NextStep("renew_expiring", text, "/sell/listings?status=active")
    if (count := now.listings[ListingStatus.EXPIRED]) and now.listings_left:
        text = ngettext("Renew %(num)d expired listing", "Renew %(num)d expired listings", count)
        yield NextStep("renew_expired", text, "/sell/listings?status=expired")


def _for_setting_up(now: Overview) -> Iterator[NextStep]:
    if now.listings_left and not any(now.listings.values()):
        yield NextStep("add_listing", _("Add your first listing"), "/sell/listings/new")
    if not now.seller.can_be_paid:
        text = _("Add your bank account, so that buyers can pay here")
        yield NextStep("add_bank_account", text, "/sell/bank-account")
    if not now.seller.bio:
        yield NextStep("describe_yourself", _("Tell buyers about yourself"), "/sell/profile")
