"""Answers the store's questions about a seller's product: for its cart, links and favourites."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, select

from shop.catalog.cards import card_of
from shop.catalog.models import Product, consignment_is_open, consignment_is_shown
from shop.catalog.showcase import shown_elsewhere
from shop.core.database import db
from shop.core.runtime import config
from shop.market.listings.finding import listings_where
from shop.market.listings.models import SellerListing
from shop.shoppers import favorites
from shop.shoppers.models import Favorite


def listing_of(product: Product) -> SellerListing | None:
    return db.session.scalar(select(SellerListing).filter_by(product_id=product.id))


@consignment_is_open.add
def _goes_in_cart(product: Product) -> bool:
    listing = listing_of(product) if config.marketplace else None
    return listing is not None and listing.goes_in_cart


@consignment_is_shown.add
def _is_readable(product: Product) -> bool:
    listing = listing_of(product) if config.marketplace else None
    return listing is not None and listing.is_readable


@shown_elsewhere.add
def _listing_path(slug: str) -> str | None:
    at_slug = select(SellerListing).join(SellerListing.product).where(Product.slug == slug)
    listing = db.session.scalar(at_slug) if config.marketplace else None
    return listing.path if listing else None


@favorites.is_on_show.add
def _is_public_listing() -> ColumnElement[bool] | None:
    its_listing = select(SellerListing.id).where(SellerListing.product_id == Favorite.product_id)
    return its_listing.where(SellerListing.public()).exists() if config.marketplace else None


@favorites.consigned_cards.add
def _cards(product_ids: Sequence[int]) -> list[favorites.ConsignedCard]:
    if not config.marketplace:
        return []
    return [
        favorites.ConsignedCard(
            **vars(card_of(listing.product)),
            listing_id=listing.id,
            owner_id=listing.seller.customer_id,
            price_label=listing.price_label,
        )
        for listing in listings_where(
            SellerListing.product_id.in_(product_ids), SellerListing.public()
        )
    ]
