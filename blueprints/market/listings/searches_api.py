from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.listings.schemas import SavedSearchesOut, SavedSearchOut
from shop.accounts.models import Customer
from shop.market.listings import saved_searches
from shop.market.listings.saved_searches import NewSavedSearch, SavedSearchChanges

bp = Blueprint("market_saved_searches_api", __name__, url_prefix="/api/saved-searches")


@bp.get("")
@operation("Saved searches retrieved")
def list_searches(customer: Customer) -> SavedSearchesOut:
    """The customer's saved searches, the latest first."""
    return SavedSearchesOut(saved_searches=saved_searches.searches_of(customer))


@bp.post("")
@operation("Search saved", status=201)
def save_search(body: NewSavedSearch, customer: Customer) -> SavedSearchOut:
    """Keep a search (at most 20), and be told when a new listing matches it."""
    return SavedSearchOut.of(saved_searches.save_search(customer, body))


@bp.patch("/<id:search_id>")
@operation("Saved search updated")
def change_search(search_id: int, body: SavedSearchChanges, customer: Customer) -> SavedSearchOut:
    """Rename a saved search, or turn its notices on or off."""
    return SavedSearchOut.of(saved_searches.change_search(customer, search_id, body))


@bp.delete("/<id:search_id>")
@operation("Saved search deleted")
def delete_search(search_id: int, customer: Customer) -> None:
    """Forget a saved search."""
    saved_searches.delete_search(customer, search_id)
