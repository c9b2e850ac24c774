"""A customer's listings and saved searches: in their data export, and gone with their account."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.catalog.listing import refresh_listings
from shop.catalog.models import ProductStatus
from shop.core.database import rows_changed
from shop.core.i18n import _
from shop.core.money import json_amount
from shop.market.listings.finding import listings_where
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.photo_files import discard_later
from shop.market.listings.saved_searches import forget_searches, searches_of
from shop.market.sellers.finding import lock_seller, seller_of
from shop.shoppers.models import Favorite


@belongings.records_of.add
def _records(customer: Customer) -> belongings.Records:
    seller = seller_of(customer)
    listings = listings_where(SellerListing.seller_id == seller.id) if seller else []
    searches = searches_of(customer)
    return {
        "listings": [_record(each) for each in listings],
        "saved_searches": [
            {"name": each.name, "query": each.query, "notify": each.notify} for each in searches
        ],
    }


def _record(listing: SellerListing) -> dict[str, object]:
    return {
        "id": listing.id,
        "title": listing.title,
        "description": listing.product.description,
        "listing_type": listing.listing_type,
        "condition": listing.condition,
        "price": json_amount(listing.variant.price),
        "price_text": listing.price_text,
        "quantity": listing.variant.on_hand,
        "location": listing.location.name if listing.location else None,
        "attributes": listing.attributes,
        "photos": [image.url for image in listing.product.images],
        "contact_phone": listing.contact_phone,
        "contact_email": listing.contact_email,
        "status": listing.state,
        "denial_reason": listing.denial_reason,
        "created_at": listing.created_at,
    }


@belongings.erase.add
def _erase(customer: Customer) -> None:
    forget_searches(customer)
    if seller := seller_of(customer):
        lock_seller(seller.id)
        _blank(listings_where(SellerListing.seller_id == seller.id))


def _blank(listings: Sequence[SellerListing]) -> None:
    """The rows stay, because orders and conversations point to them."""
    for listing in listings:
        product = listing.product
        discard_later([image.url for image in product.images], delay=timedelta())
        product.name, product.description = _("Deleted listing"), ""
        product.tags, product.images, product.status = [], [], ProductStatus.ARCHIVED
        listing.status, listing.needs_review = ListingStatus.ARCHIVED, True
        listing.contact_phone = listing.contact_email = ""
        listing.price_text = listing.denial_reason = ""
        listing.location_id, listing.attribute_values = None, []
    product_ids = [listing.product_id for listing in listings]
    rows_changed(delete(Favorite).where(Favorite.product_id.in_(product_ids)))
    refresh_listings(product_ids)
