"""Tells the cart and the checkout whether a seller's product can be bought."""

from sqlalchemy import select

from shop.catalog.models import Product, consignment_is_open
from shop.core.database import db
from shop.core.runtime import config
from shop.market.listings.models import SellerListing


def listing_of(product: Product) -> SellerListing | None:
    return db.session.scalar(select(SellerListing).filter_by(product_id=product.id))


@consignment_is_open.add
def _goes_in_cart(product: Product) -> bool:
    listing = listing_of(product) if config.marketplace else None
    return listing is not None and listing.goes_in_cart
