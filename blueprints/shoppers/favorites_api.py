from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Empty, Pagination
from blueprints.shoppers.schemas import FavoriteOut, FavoritesPage
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.shoppers import favorites

bp = Blueprint("favorites_api", __name__, url_prefix="/api/favorites")


@bp.get("")
@operation("Favorites retrieved successfully")
def list_favorites(query: Paging, customer: Customer) -> FavoritesPage:
    """The customer's favourites that are for sale, the latest first."""
    page = favorites.favorites_of(customer, query)
    return FavoritesPage(
        favorites=[FavoriteOut.of(card, is_favorite=True) for card in page.items],
        pagination=Pagination.of(page),
    )


@bp.post("")
@operation("Favorite added successfully", status=201)
def add_favorite(body: favorites.NewFavorite, customer: Customer) -> FavoriteOut:
    """Keep a product (at most 500). Adding it twice changes nothing."""
    card = favorites.add_favorite(customer, body.product_id)
    return FavoriteOut.of(card, is_favorite=True)


@bp.delete("/<id:product_id>")
@operation("Favorite removed successfully")
def remove_favorite(product_id: int, customer: Customer) -> Empty:
    """Stop keeping a product, whether or not it was kept."""
    favorites.remove_favorite(customer, product_id)
    return []
