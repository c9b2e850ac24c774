"""A listing's photos, one change at a time."""

from shop.catalog.models import ProductImage
from shop.catalog.ordering import NewOrder, in_order
from shop.core.database import atomic
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.market.listings.editing import editing
from shop.market.listings.finding import own_listing
from shop.market.listings.models import SellerListing
from shop.market.listings.photo_files import require_photo_room, set_photos, store_photo
from shop.market.sellers.models import Seller


def upload_photo(seller: Seller, listing_id: int, content: bytes) -> ProductImage:
    # Before the slow part, and again under the lock.
    require_photo_room(len(own_listing(seller, listing_id).product.images) + 1)
    return _add_photo(seller, listing_id, store_photo(content))


@atomic
def _add_photo(seller: Seller, listing_id: int, url: str) -> ProductImage:
    with editing(seller, listing_id) as listing:
        product = listing.product
        set_photos(product, [*(image.url for image in product.images), url])
        return next(image for image in product.images if image.url == url)


@atomic
def reorder_photos(seller: Seller, listing_id: int, order: NewOrder) -> SellerListing:
    with editing(seller, listing_id) as listing:
        product = listing.product
        set_photos(product, [image.url for image in in_order(product.images, order)])
        return listing


@atomic
def remove_photo(seller: Seller, listing_id: int, image_id: int) -> None:
    with editing(seller, listing_id) as listing:
        product = listing.product
        kept = [image.url for image in product.images if image.id != image_id]
        if len(kept) == len(product.images):
            raise NotFound("image_not_found", _("Image not found"))
        set_photos(product, kept)
