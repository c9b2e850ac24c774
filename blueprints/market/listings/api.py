from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Empty
from blueprints.market.listings.limits import asks_for_contact
from blueprints.market.listings.schemas import (
    FoundListingsOut,
    ListingContactOut,
    ListingImagesOut,
    ListingOut,
)
from blueprints.market.listings.visits import visit
from shop.accounts.models import Customer
from shop.market.listings.browsing import browse
from shop.market.listings.filters import ListingFilters
from shop.market.listings.finding import find_listing, public_listing, readable_listing
from shop.shoppers import favorites

bp = Blueprint("market_listings_api", __name__, url_prefix="/api/listings")


@bp.get("")
@operation("Listings retrieved")
def list_listings(query: ListingFilters, customer: Customer | None) -> FoundListingsOut:
    """Search the public listings.

    Filter by an attribute with `attr.<key>=`, and by a number's range with `attr.<key>.min=`
    and `attr.<key>.max=`.
    """
    found = browse(query)
    return FoundListingsOut.of_page(found.page, customer, corrected=found.corrected)


@bp.get("/<id:listing_id>")
@operation("Listing retrieved")
def get_listing(listing_id: int, customer: Customer | None) -> ListingOut:
    """One that is active, sold or expired, or the caller's own. It counts as a view."""
    listing = visit(customer, listing_id)
    is_favorite = bool(favorites.favorites_among(customer, [listing.product_id]))
    return ListingOut.of(listing, is_favorite=is_favorite)


@bp.get("/<id:listing_id>/images")
@operation("Images fetched successfully")
def list_images(listing_id: int, customer: Customer | None) -> ListingImagesOut:
    """A listing's photos in order. The first is its cover."""
    return ListingImagesOut.of_listing(readable_listing(customer, listing_id))


@bp.post("/<id:listing_id>/contact")
@asks_for_contact
@operation("Contact details retrieved")
def reveal_contact(listing_id: int, customer: Customer) -> ListingContactOut:
    """The phone and email given for an active listing: 10 a minute and 50 a day."""
    return ListingContactOut.of(public_listing(listing_id))


@bp.post("/<id:listing_id>/favorite")
@operation("Favorite added successfully", status=201)
def add_favorite(listing_id: int, customer: Customer) -> ListingOut:
    """Keep someone else's listing. `GET /api/favorites` lists it with the store's products."""
    favorites.add_favorite(customer, public_listing(listing_id).product_id)
    return ListingOut.of(find_listing(listing_id), is_favorite=True)


@bp.delete("/<id:listing_id>/favorite")
@operation("Favorite removed successfully")
def remove_favorite(listing_id: int, customer: Customer) -> Empty:
    """Stop keeping a listing, whether or not it was kept."""
    favorites.remove_favorite(customer, find_listing(listing_id).product_id)
    return []
