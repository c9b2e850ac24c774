"""Rating a seller. Their totals are counted afresh under their lock, so they cannot drift."""

from typing import Annotated

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from shop.accounts.customers import require_active
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, NotFound
from shop.core.i18n import _
from shop.core.inputs import Text, Whole
from shop.core.paging import Page, Paging, paginate
from shop.market.ratings.models import SellerRating
from shop.market.ratings.purchases import Purchase, WhichPurchase, find_purchase
from shop.market.requests.finding import take_turn
from shop.market.sellers.finding import lock_seller
from shop.market.sellers.models import Seller
from shop.notices.models import Kind
from shop.notices.sending import notify


class NewRating(WhichPurchase):
    rating: Annotated[int, Whole(1, 5)]
    review_text: Annotated[str, Text(1000, required=False, multiline=True)] = ""


def ratings_of(seller: Seller, paging: Paging) -> Page[SellerRating]:
    shown = select(SellerRating).filter_by(seller_id=seller.id, removed_at=None)
    shown = shown.options(joinedload(SellerRating.customer))
    return paginate(shown.order_by(SellerRating.id.desc()), paging)


def public_rating(rating_id: int) -> SellerRating:
    rating = db.session.get(SellerRating, rating_id)
    if rating and not rating.removed_at and rating.seller.is_trading:
        return rating
    raise NotFound("rating_not_found", _("Rating not found"))


def rating_for(bought: Purchase) -> SellerRating | None:
    return db.session.scalar(select(SellerRating).filter_by(**bought.key))


@atomic
def rate(buyer: Customer, new: NewRating) -> SellerRating:
    bought = find_purchase(buyer, new)
    take_turn(buyer.id, bought.seller.customer_id)
    require_active(buyer)
    if bought.seller.customer_id == buyer.id:  # A guest's order can join the seller's own account.
        raise Conflict("own_sale", _("You cannot rate yourself."))
    if rating_for(bought):
        raise Conflict("already_rated", _("You have already rated this."))
    seller = lock_seller(bought.seller.id)
    rating = SellerRating(
        **bought.key, customer_id=buyer.id, rating=new.rating, review_text=new.review_text
    )
    db.session.add(rating)
    _recount(seller)
    notify(
        seller.customer,
        Kind.RATING,
        lambda: _("A buyer rated you %(n)d out of 5", n=new.rating),
        f"{seller.path}/ratings",
        body=bought.title,
        rating_id=rating.id,
    )
    return rating


def remove_rating(rating: SellerRating) -> None:
    """For staff, in their transaction."""
    seller = lock_seller(rating.seller_id)
    rating.removed_at = clock.now()
    _recount(seller)


def _recount(seller: Seller) -> None:
    totals = select(func.count(SellerRating.id), func.sum(SellerRating.rating))
    count, total = db.session.execute(totals.filter_by(seller_id=seller.id, removed_at=None)).one()
    seller.rating_count, seller.rating_sum = count, int(total or 0)
