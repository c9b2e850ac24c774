"""Products a customer wants to find again."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain

from sqlalchemy import ColumnElement, Select, bindparam, delete, func, or_, select

from shop.accounts.customers import lock, require_active
from shop.accounts.models import Customer
from shop.catalog.cards import Card, cards_for
from shop.catalog.listing import Listing
from shop.catalog.showcase import ProductMissing
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict, ShopError
from shop.core.hooks import Hook
from shop.core.i18n import _
from shop.core.inputs import Id, Input
from shop.core.paging import Page, Paging, paginate
from shop.core.reading import among, prepared, read_rows
from shop.shoppers.models import Favorite

MOST_FAVORITES = 500


@dataclass(kw_only=True)
class ConsignedCard(Card):
    """A seller's listing, among the store's own products."""

    listing_id: int
    owner_id: int
    price_label: str


# Whether a favourite is a listing that the public can see, and the cards of such listings.
is_on_show: Hook[[], ColumnElement[bool] | None] = Hook()
consigned_cards: Hook[[Sequence[int]], list[ConsignedCard]] = Hook()


class NewFavorite(Input):
    product_id: Id


def favorites_of(customer: Customer, paging: Paging) -> Page[Card]:
    """The latest first. One that is off sale is left out until it returns."""
    page = paginate(_for_sale(customer).order_by(Favorite.id.desc()), paging)
    return Page(_cards(page.items), page.current_page, page.per_page, page.total)


def favorites_among(customer: Customer | None, product_ids: Collection[int]) -> set[int]:
    if customer is None or not product_ids:
        return set()
    rows = read_rows(_kept_among(), customer_id=customer.id, ids=list(product_ids))
    return {row.product_id for row in rows}


@prepared
def _kept_among() -> Select[int]:
    theirs = select(Favorite.product_id).filter_by(customer_id=bindparam("customer_id"))
    return theirs.where(among(Favorite.product_id, "ids"))


@atomic
def add_favorite(customer: Customer, product_id: int) -> Card:
    """Adding one that is already there changes nothing."""
    lock(customer)
    require_active(customer)
    card = next(iter(_cards([product_id])), None)
    if card is None:
        raise ProductMissing
    if isinstance(card, ConsignedCard) and card.owner_id == customer.id:
        raise Conflict("own_listing", _("You cannot add your own listing to your favourites"))
    if not favorites_among(customer, [product_id]):
        kept = select(func.count()).select_from(_for_sale(customer).subquery())
        if db.session.scalars(kept).one() >= MOST_FAVORITES:
            detail = _("You can keep %(n)d favourites. Remove one first.", n=MOST_FAVORITES)
            raise ShopError("favorites_full", _("Too many favourites"), detail=detail)
        db.session.add(Favorite(customer_id=customer.id, product_id=product_id))
    return card


@atomic
def remove_favorite(customer: Customer, product_id: int) -> None:
    rows_changed(delete(Favorite).filter_by(customer_id=customer.id, product_id=product_id))


def _for_sale(customer: Customer) -> Select[int]:
    theirs = select(Favorite.product_id).filter_by(customer_id=customer.id)
    stores_own = select(Listing.id).where(Listing.id == Favorite.product_id).exists()
    return theirs.where(or_(stores_own, *(each for each in is_on_show() if each is not None)))


def _cards(product_ids: Sequence[int]) -> list[Card]:
    found = {card.id: card for card in cards_for(product_ids)}
    if others := [each for each in product_ids if each not in found]:
        found |= {card.id: card for card in chain.from_iterable(consigned_cards(others))}
    return [found[each] for each in product_ids if each in found]
