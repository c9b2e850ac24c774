"""Staff mend a listing without taking it down. Its type, price and stock are the seller's alone."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from shop.catalog.categories import chosen_category
from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.menu import category_menu
from shop.catalog.models import Product
from shop.core import clock
from shop.core.database import atomic
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import Changes, Id
from shop.inventory.stock import lock_stock
from shop.market.listings.answers import answers_that_fit, set_answers
from shop.market.listings.editing import fill
from shop.market.listings.finding import find_listing, lock_listing
from shop.market.listings.inputs import ListingWords
from shop.market.listings.models import SellerListing
from shop.market.listings.photo_files import MAX_PHOTOS, set_photos
from shop.market.listings.review import require_version
from shop.market.listings.states import tell_seller
from shop.market.places.atlas import atlas

Details = dict[str, object]


class Corrections(Changes, ListingWords):
    remove_image_ids: Annotated[list[Id], Field(max_length=MAX_PHOTOS)]


@atomic
def correct_listing(
    listing_id: int, version: int, changes: Corrections, reason: str
) -> tuple[SellerListing, Details, Details]:
    """The listing, in the status it had, with its details before and after."""
    lock_catalog()
    lock_stock([find_listing(listing_id).variant.id])  # In the order that a sale takes them.
    listing = lock_listing(listing_id)
    require_version(listing, version)
    if listing.seller.customer.is_closed:
        raise Conflict("account_closed", _("The customer has closed this account"))
    before, given = _details(listing), changes.given()
    _move(listing, given)
    fill(listing, given)
    _remove_photos(listing.product, given.get("remove_image_ids", ()))
    after = _details(listing)
    if after == before:
        raise Invalid(changes=_("Change something before you save."))
    listing.version, listing.updated_at = listing.version + 1, clock.now()
    refresh_listings([listing.product_id])
    tell_seller(
        listing, lambda: _("We corrected your listing “%(title)s”", title=listing.title), reason
    )
    return listing, before, after


def _move(listing: SellerListing, given: Mapping[str, Any]) -> None:
    """Staff cannot know a car's year, so what the new category asks waits for the seller."""
    category_id = given.get("category_id", listing.product.category_id)
    if category_id != listing.product.category_id:
        chosen_category(category_id)
        set_answers(listing, answers_that_fit(listing, category_id))
        listing.product.category_id = category_id


def _remove_photos(product: Product, image_ids: Sequence[int]) -> None:
    if set(image_ids) - {image.id for image in product.images}:
        raise Invalid(remove_image_ids=_("Image not found"))
    set_photos(product, [image.url for image in product.images if image.id not in image_ids])


def _details(listing: SellerListing) -> Details:
    branch = category_menu().by_id.get(listing.product.category_id)
    place = atlas().by_id.get(listing.location_id)
    return {
        "title": listing.title,
        "description": listing.product.description,
        "category": " › ".join(each.name for each in branch.lineage) if branch else "",
        "location": ", ".join(each.name for each in reversed(place.lineage)) if place else "",
        "condition": listing.condition,
        "price_text": listing.price_text,
        "attributes": ", ".join(f"{each.attribute.label}: {each.text}" for each in listing.facts),
        "photos": len(listing.product.images),
    }
