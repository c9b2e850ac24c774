from flask import Blueprint
from werkzeug.datastructures import FileStorage

from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination
from blueprints.core.security import accepts_upload
from blueprints.market.listings.limits import edits_listing
from blueprints.market.listings.schemas import (
    FullListingOut,
    ListingImageOut,
    ListingImagesOut,
    OwnListingsOut,
)
from shop.accounts.models import Customer
from shop.catalog.ordering import NewOrder
from shop.market.listings import editing, finding, photos
from shop.market.listings.inputs import ListingChanges, NewListing
from shop.market.listings.steps import ListingStep, take_step
from shop.market.sellers.finding import approved_seller
from shop.media.images import MAX_IMAGE_BYTES

ANY_STEP = f"<any({', '.join(repr(step.value) for step in ListingStep)}):step>"

bp = Blueprint("market_seller_listings_api", __name__, url_prefix="/api/listings")


@bp.get("/mine")
@operation("Listings retrieved")
def list_own(query: finding.OwnListings, customer: Customer) -> OwnListingsOut:
    """The seller's listings, the latest first. Archived ones only with `status=archived`."""
    seller = approved_seller(customer)
    page = finding.own_listings(seller, query)
    return OwnListingsOut(
        listings=[FullListingOut.of(each) for each in page.items],
        pagination=Pagination.of(page),
        listing_limit=seller.listing_limit,
        places_used=finding.places_used(seller),
    )


@bp.get("/mine/<id:listing_id>")
@operation("Listing retrieved")
def get_own(listing_id: int, customer: Customer) -> FullListingOut:
    """One of the seller's listings, with its contact details and any reason it was refused."""
    return FullListingOut.of(finding.own_listing(approved_seller(customer), listing_id))


@bp.post("")
@edits_listing
@operation("Listing created", status=201)
def create_listing(body: NewListing, customer: Customer) -> FullListingOut:
    """Add a listing, which goes to review. 409 at the seller's limit."""
    return FullListingOut.of(editing.create_listing(approved_seller(customer), body))


@bp.patch("/<id:listing_id>")
@edits_listing
@operation("Listing updated")
def change_listing(listing_id: int, body: ListingChanges, customer: Customer) -> FullListingOut:
    """Change a listing. Anything but its price, quantity or location sends it back to review.

    `attributes` replaces all of them.
    """
    return FullListingOut.of(editing.change_listing(approved_seller(customer), listing_id, body))


@bp.delete("/<id:listing_id>")
@operation("Listing archived")
def archive_listing(listing_id: int, customer: Customer) -> FullListingOut:
    """Archive a listing. It can be restored."""
    return FullListingOut.of(take_step(approved_seller(customer), listing_id, ListingStep.ARCHIVE))


@bp.post(f"/<id:listing_id>/{ANY_STEP}")
@edits_listing
@operation("Listing updated")
def step_listing(listing_id: int, step: str, customer: Customer) -> FullListingOut:
    """Take one of the listing's `steps`. 409 in the wrong status, or at the seller's limit."""
    return FullListingOut.of(take_step(approved_seller(customer), listing_id, ListingStep(step)))


@bp.post("/<id:listing_id>/images")
@accepts_upload(2 * MAX_IMAGE_BYTES)  # So that a photo just over the limit is told the limit.
@edits_listing
@operation("Image uploaded successfully", status=201)
def upload_image(listing_id: int, file: FileStorage, customer: Customer) -> ListingImageOut:
    """Add one of up to 10 photos: JPEG, PNG, WebP, GIF or HEIC, from 400x300 and up to 10 MB."""
    image = photos.upload_photo(approved_seller(customer), listing_id, file.read())
    return ListingImageOut.of_image(image)


@bp.put("/<id:listing_id>/images/order")
@operation("Images reordered successfully")
def reorder_images(listing_id: int, body: NewOrder, customer: Customer) -> ListingImagesOut:
    """Put all of a listing's photos in order."""
    listing = photos.reorder_photos(approved_seller(customer), listing_id, body)
    return ListingImagesOut.of_listing(listing)


@bp.delete("/<id:listing_id>/images/<id:image_id>")
@operation("Image deleted successfully")
def delete_image(listing_id: int, image_id: int, customer: Customer) -> None:
    """Remove a photo from a listing."""
    photos.remove_photo(approved_seller(customer), listing_id, image_id)
