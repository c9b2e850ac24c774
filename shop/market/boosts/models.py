from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core import clock
from shop.core.columns import Choice
from shop.core.database import Model
from shop.market.listings.models import BoostTier, SellerListing
from shop.orders.models import Order, PaymentStatus


class BoostStatus(StrEnum):
    UNPAID = "unpaid"
    WAITING = "waiting"  # For another of the listing's boosts to end.
    RUNNING = "running"
    ENDED = "ended"
    REFUNDED = "refunded"


class Boost(Model):
    """Its price and payment are its order's."""

    __tablename__ = "boosts"

    listing_id: Mapped[int] = mapped_column(ForeignKey("seller_listings.id"), index=True)
    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), unique=True)
    tier: Mapped[BoostTier] = mapped_column(Choice(BoostTier))
    days: Mapped[int]
    # Set once it is paid for. Both move if a higher tier goes ahead of it.
    starts_at: Mapped[datetime | None]
    ends_at: Mapped[datetime | None]

    listing: Mapped[SellerListing] = relationship()
    order: Mapped[Order] = relationship()

    @property
    def status(self) -> BoostStatus:
        if self.starts_at is None or self.ends_at is None:
            return BoostStatus.UNPAID
        if self.order.payment_status is PaymentStatus.REFUNDED:
            return BoostStatus.REFUNDED
        if self.ends_at <= clock.now():
            return BoostStatus.ENDED
        return BoostStatus.RUNNING if self.starts_at <= clock.now() else BoostStatus.WAITING
