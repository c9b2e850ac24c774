from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from blueprints.core.visitor import current_customer, signed_in_customer
from blueprints.market.listings.filter_form import filter_form, read_filters
from blueprints.market.listings.limits import asks_for_contact
from blueprints.market.listings.visits import visit
from shop.core.i18n import _l
from shop.market.listings.browsing import browse, count_by_category
from shop.market.listings.filters import ListingSort
from shop.market.listings.finding import is_owner, public_listing
from shop.market.listings.models import SellerListing

SORTS = {
    ListingSort.BOOSTED: _l("Promoted first"),
    ListingSort.NEWEST: _l("Newest"),
    ListingSort.OLDEST: _l("Oldest"),
    ListingSort.PRICE_ASC: _l("Lowest price"),
    ListingSort.PRICE_DESC: _l("Highest price"),
    ListingSort.MOST_VIEWED: _l("Most viewed"),
}

bp = Blueprint("market_listings", __name__, url_prefix="/listings")


@bp.get("")
def search() -> ResponseReturnValue:
    filters, errors = read_filters()
    found = browse(filters)
    as_understood = filters.model_copy(update={"search": found.corrected or filters.search})
    page = render_template(
        "market/listings/browse.html",
        filters=filters,
        errors=errors,
        form=filter_form(filters),
        found=found,
        counts=count_by_category(as_understood),
        query=as_understood.as_query(),
        sorts=SORTS,
    )
    return page, 400 if errors else 200


@bp.get("/<id:listing_id>")
def show(listing_id: int) -> str:
    return _render(visit(current_customer(), listing_id))


@bp.post("/<id:listing_id>")
@asks_for_contact
def reveal_contact(listing_id: int) -> str:
    """At the listing's own address, so that the one left in the browser can be shared."""
    signed_in_customer()
    return _render(public_listing(listing_id), shows_contact=True)


def _render(listing: SellerListing, *, shows_contact: bool = False) -> str:
    return render_template(
        "market/listings/listing.html",
        listing=listing,
        is_own=is_owner(current_customer(), listing),
        shows_contact=shows_contact,
    )
