"""Ratings in their author's data export, and when the account closes."""

from sqlalchemy import select, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core.database import db, rows_changed
from shop.market.ratings.models import SellerRating

EXPORTED = ("seller_id", "deal_id", "order_id", "rating", "review_text", "removed_at", "created_at")


@belongings.records_of.add
def _export(customer: Customer) -> belongings.Records:
    given = select(SellerRating).filter_by(customer_id=customer.id).order_by(SellerRating.id)
    return {
        "seller_ratings": [
            {name: getattr(rating, name) for name in EXPORTED}
            for rating in db.session.scalars(given)
        ]
    }


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """The stars stay, so that no seller's average moves. The words go."""
    rows_changed(update(SellerRating).filter_by(customer_id=customer.id).values(review_text=""))
