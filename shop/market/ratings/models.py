from datetime import datetime

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.accounts.models import Customer
from shop.core.database import Model
from shop.market.names import public_name
from shop.market.sellers.models import Seller


class SellerRating(Model):
    """For one deal, or one seller's part of an order. A removed one keeps its place."""

    __tablename__ = "seller_ratings"
    __table_args__ = (
        UniqueConstraint("order_id", "seller_id"),
        CheckConstraint("rating BETWEEN 1 AND 5", name="rating"),
    )

    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    deal_id: Mapped[int | None] = mapped_column(ForeignKey("deals.id"), unique=True)
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"))
    rating: Mapped[int]
    review_text: Mapped[str]
    removed_at: Mapped[datetime | None]

    seller: Mapped[Seller] = relationship()
    customer: Mapped[Customer] = relationship()

    @property
    def author(self) -> str:
        return public_name(self.customer)
