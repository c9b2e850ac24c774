from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.catalog.models import Product, Variant
from shop.core import clock
from shop.core.columns import Choice, Str
from shop.core.database import Editable
from shop.market.conditions import Condition
from shop.market.places.models import Location
from shop.market.sellers.models import Seller


class ListingType(StrEnum):
    SALE = "sale"
    RENT = "rent"
    SERVICE = "service"
    JOB = "job"


class ListingStatus(StrEnum):
    IN_REVIEW = "in_review"
    ACTIVE = "active"
    DENIED = "denied"
    PAUSED = "paused"
    SOLD = "sold"
    EXPIRED = "expired"
    ARCHIVED = "archived"


class BoostTier(StrEnum):
    BRONZE = "bronze"
    SILVER = "silver"
    GOLD = "gold"


class SellerListing(Editable):
    """Its title, description, category, photos, price and stock are its consigned product's."""

    __tablename__ = "seller_listings"
    __table_args__ = (Index(None, "seller_id", "status"), Index(None, "status", "expires_at"))

    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), unique=True)
    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"))
    location_id: Mapped[int | None] = mapped_column(ForeignKey("locations.id"), index=True)
    listing_type: Mapped[ListingType] = mapped_column(Choice(ListingType), default=ListingType.SALE)
    condition: Mapped[Condition | None] = mapped_column(Choice(Condition))
    price_text: Mapped[str] = mapped_column(Str(100), default="")
    attributes: Mapped[dict[str, Any]] = mapped_column(default=dict)
    contact_phone: Mapped[str] = mapped_column(Str(32), default="")
    contact_email: Mapped[str] = mapped_column(Str(254), default="")
    status: Mapped[ListingStatus] = mapped_column(
        Choice(ListingStatus), default=ListingStatus.IN_REVIEW
    )
    denial_reason: Mapped[str] = mapped_column(default="")
    published_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]
    view_count: Mapped[int] = mapped_column(default=0)
    boost_tier: Mapped[BoostTier | None] = mapped_column(Choice(BoostTier))
    boosted_until: Mapped[datetime | None]

    product: Mapped[Product] = relationship()
    seller: Mapped[Seller] = relationship()
    location: Mapped[Location | None] = relationship()

    @property
    def path(self) -> str:
        return f"/listings/{self.id}"

    @property
    def title(self) -> str:
        return self.product.name

    @property
    def variant(self) -> Variant:
        return self.product.variants[0]

    @property
    def is_public(self) -> bool:
        """It ends the moment it expires or its seller is banned, whether or not a job has run."""
        in_time = self.expires_at is not None and self.expires_at > clock.now()
        return self.status is ListingStatus.ACTIVE and in_time and self.seller.is_trading

    @classmethod
    def public(cls) -> ColumnElement[bool]:
        in_time = (cls.status == ListingStatus.ACTIVE) & (cls.expires_at > clock.now())
        return in_time & cls.seller.has(Seller.trading())

    @property
    def goes_in_cart(self) -> bool:
        """Any other listing is for contacting the seller about."""
        for_sale = self.listing_type is ListingType.SALE and self.variant.price > 0
        return for_sale and self.is_public and self.seller.can_be_paid

    @property
    def boost(self) -> BoostTier | None:
        is_running = self.boosted_until is not None and self.boosted_until > clock.now()
        return self.boost_tier if is_running else None
