"""A seller adds a listing, and changes it."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import select

from shop.catalog.categories import chosen_category
from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.models import Product, ProductStatus, Variant
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Invalid
from shop.core.i18n import _, ngettext
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.market.listings import states
from shop.market.listings.answers import questions_for, read_answers, set_answers
from shop.market.listings.finding import ListingMissing, lock_listing
from shop.market.listings.inputs import ListingChanges, NewListing
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.listings.photo_files import set_photos
from shop.market.places.atlas import chosen_place
from shop.market.sellers.finding import approved_seller, lock_seller
from shop.market.sellers.models import Seller

Given = Mapping[str, Any]


@atomic
def create_listing(seller: Seller, new: NewListing, photos: Sequence[str] = ()) -> SellerListing:
    """`photos` are addresses from `store_photo`, never ones that a client chose."""
    lock_catalog()
    seller = approved_seller(lock_seller(seller.id).customer)
    states.require_room(seller)
    listing = draft_listing(seller, new, photos)
    states.put_forward(listing)
    return listing


def draft_listing(seller: Seller, new: NewListing, photos: Sequence[str]) -> SellerListing:
    """Saved, but neither in review nor live."""
    product = Product(
        name=new.title,
        slug=f"~listing-{secrets.token_hex(8)}",  # No name gives this, so it takes none from staff.
        status=ProductStatus.CONSIGNED,
        seller_id=seller.id,
    )
    listing = SellerListing(
        product=product, seller=seller, status=ListingStatus.PAUSED, needs_review=True
    )
    variant = Variant(product=product, price=new.price)
    db.session.add_all([listing, variant])
    db.session.flush()
    fill(listing, dict(new))
    set_photos(product, photos)
    stock.adjust(variant.id, new.quantity, Reason.OPENING)
    refresh_listings([product.id])
    return listing


@atomic
def change_listing(
    seller: Seller, listing_id: int, changes: ListingChanges, photos: Sequence[str] | None = None
) -> SellerListing:
    given = changes.given()
    with editing(seller, listing_id) as listing:
        fill(listing, given)
        if photos is not None:
            set_photos(listing.product, photos)
        if "quantity" in given:
            _recount(listing, given["quantity"], given.get("previous_quantity"))
        return listing


@contextmanager
def editing(seller: Seller, listing_id: int) -> Iterator[SellerListing]:
    """The seller's listing, which afterwards goes back to review if what it says has changed."""
    lock_catalog()  # So that its category, location and attributes are not deleted meanwhile.
    listing = lock_own(seller, listing_id)
    substance, terms = _substance(listing), _terms(listing)
    yield listing
    is_material = _substance(listing) != substance
    if is_material or _terms(listing) != terms:
        listing.updated_at = clock.now()
        states.note_edit(listing, is_material=is_material)
        refresh_listings([listing.product_id])


def lock_own(seller: Seller, listing_id: int) -> SellerListing:
    """With its stock, so that no sale comes between reading it and changing it."""
    its_variant = select(Variant.id).join(
        SellerListing, SellerListing.product_id == Variant.product_id
    )
    theirs = its_variant.where(SellerListing.id == listing_id, SellerListing.seller_id == seller.id)
    variant_id = db.session.scalar(theirs)
    if variant_id is None:
        raise ListingMissing
    stock.lock_stock([variant_id])
    listing = lock_listing(listing_id)
    approved_seller(listing.seller.customer)  # They may have been banned, or left, meanwhile.
    return listing


def fill(listing: SellerListing, given: Given) -> None:
    product = listing.product
    category_id = given.get("category_id", product.category_id)
    if "attributes" in given or category_id != product.category_id:
        chosen_category(category_id)
        typed = given["attributes"] if "attributes" in given else _still_asked(listing, category_id)
        set_answers(listing, read_answers(category_id, typed, listing))
        product.category_id = category_id
    if given.get("location_id", listing.location_id) != listing.location_id:
        chosen_place(given["location_id"])
        listing.location_id = given["location_id"]
    for name in given.keys() & {"listing_type", "condition", "price_text", "contact_phone"}:
        setattr(listing, name, given[name])
    listing.contact_email = given.get("contact_email", listing.contact_email) or ""
    product.name = given.get("title", product.name)
    product.description = given.get("description", product.description)
    listing.variant.price = given.get("price", listing.variant.price)


def _still_asked(listing: SellerListing, category_id: int | None) -> dict[str, str]:
    keys = {each.key for each in questions_for(category_id, listing)}
    return {each.attribute.key: each.text for each in listing.facts if each.attribute.key in keys}


def _recount(listing: SellerListing, wanted: int, seen: int | None) -> None:
    """Apply the difference the seller made, so that a sale since they looked is not undone."""
    variant = listing.variant
    if seen is None and wanted != variant.on_hand:
        raise Invalid(previous_quantity=_("To change the quantity, also send the one you read."))
    if seen is None or wanted == seen:
        return
    set_quantity(listing, max(0, variant.on_hand + wanted - seen))


def set_quantity(listing: SellerListing, units: int) -> None:
    """Needs `lock_own` first."""
    variant = listing.variant
    if units < variant.held:
        problem = ngettext(
            "A buyer is paying for %(num)d right now. Try again in a few minutes.",
            "Buyers are paying for %(num)d right now. Try again in a few minutes.",
            variant.held,
        )
        raise Invalid(quantity=problem)
    stock.set_on_hand(variant.id, units, Reason.COUNTED)
    db.session.expire(variant, ["on_hand"])
    if not units and listing.status in states.HOLD_A_PLACE:
        listing.status, listing.status_before_sale = ListingStatus.SOLD, None


def _substance(listing: SellerListing) -> tuple[object, ...]:
    """What staff must see before the public does."""
    product = listing.product
    return (
        (product.name, product.description, product.category_id, listing.attributes),
        (listing.listing_type, listing.condition, listing.price_text),
        (listing.contact_phone, listing.contact_email),
        {image.url for image in product.images},
    )


def _terms(listing: SellerListing) -> tuple[object, ...]:
    """What a seller may change at once."""
    photo_order = [image.url for image in listing.product.images]
    return listing.variant.price, listing.location_id, photo_order
