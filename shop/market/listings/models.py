from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, ForeignKey, Index, UniqueConstraint, false, func, select
from sqlalchemy.orm import Mapped, column_property, declared_attr, mapped_column, relationship

from shop.catalog.models import Product, Variant
from shop.core import clock
from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.core.i18n import _
from shop.core.money import format_money
from shop.core.store import Store
from shop.market.conditions import Condition
from shop.market.listings.attribute_models import Answer, AttributeValue
from shop.market.places.models import Location
from shop.market.sellers.models import Seller
from shop.shoppers.models import Favorite

RENEWABLE_FOR = timedelta(days=7)  # Before it expires.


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


class ListingView(Model):
    """One visitor's look on one day. It is soon added to `view_count`, and later forgotten."""

    __tablename__ = "listing_views"
    __table_args__ = (
        UniqueConstraint("listing_id", "visitor_hash"),
        Index(None, "is_counted", "listing_id"),
    )

    listing_id: Mapped[int] = mapped_column(ForeignKey("seller_listings.id"))
    visitor_hash: Mapped[str] = mapped_column(Str(64))
    is_counted: Mapped[bool] = mapped_column(default=False)


class SavedSearch(Model):
    __tablename__ = "saved_searches"

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    name: Mapped[str] = mapped_column(Str(100))
    query: Mapped[str]  # As in the address of a list of listings.
    notify: Mapped[bool] = mapped_column(default=True)

    @property
    def path(self) -> str:
        return f"/listings?{self.query}"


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
    contact_phone: Mapped[str] = mapped_column(Str(32), default="")
    contact_email: Mapped[str] = mapped_column(Str(254), default="")
    status: Mapped[ListingStatus] = mapped_column(
        Choice(ListingStatus), default=ListingStatus.IN_REVIEW
    )
    version: Mapped[int] = mapped_column(default=1)  # Staff approve the one they saw.
    needs_review: Mapped[bool] = mapped_column(default=False)  # Before it next goes live.
    denial_reason: Mapped[str] = mapped_column(default="")  # Kept until staff approve it again.
    was_removed: Mapped[bool] = mapped_column(default=False)  # Archived by staff.
    # Set while it is sold because its last unit was bought, in case that order is cancelled.
    status_before_sale: Mapped[ListingStatus | None] = mapped_column(Choice(ListingStatus))
    # The last customer whose saved searches it was tried against. None once it has met them all.
    announced_up_to: Mapped[int | None]
    submitted_at: Mapped[datetime] = mapped_column(default=clock.now)
    published_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]
    view_count: Mapped[int] = mapped_column(default=0)
    boost_tier: Mapped[BoostTier | None] = mapped_column(Choice(BoostTier))
    boosted_until: Mapped[datetime | None]

    product: Mapped[Product] = relationship()
    seller: Mapped[Seller] = relationship()
    location: Mapped[Location | None] = relationship()
    attribute_values: Mapped[list[AttributeValue]] = relationship(cascade="all, delete-orphan")

    @declared_attr
    @classmethod
    def views(cls) -> Mapped[Any]:
        recent = select(func.count()).where(ListingView.listing_id == cls.id)
        recent = recent.where(ListingView.is_counted == false()).correlate_except(ListingView)
        return column_property(cls.view_count + recent.scalar_subquery(), deferred=True)

    @declared_attr
    @classmethod
    def favorite_count(cls) -> Mapped[Any]:
        kept = select(func.count()).where(Favorite.product_id == cls.product_id)
        return column_property(kept.correlate_except(Favorite).scalar_subquery(), deferred=True)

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
    def price_label(self) -> str:
        if self.variant.price:
            return format_money(self.variant.price, Store.load().currency)
        return self.price_text or _("Ask for the price")

    @property
    def attributes(self) -> dict[str, Answer]:
        return {each.attribute.key: each.answer for each in self.facts}

    @property
    def facts(self) -> list[AttributeValue]:
        return sorted(self.attribute_values, key=lambda each: each.attribute.place)

    def tag_with_answers(self) -> None:
        """So that a search for Toyota finds the car whose title does not say so."""
        self.product.tags = [each.text for each in self.facts if each.attribute.is_in_words]

    @property
    def has_contact(self) -> bool:
        return bool(self.contact_phone or self.contact_email)

    @property
    def has_lapsed(self) -> bool:
        return self.expires_at is None or self.expires_at <= clock.now()

    @property
    def expires_soon(self) -> bool:
        return self.expires_at is not None and self.expires_at <= clock.now() + RENEWABLE_FOR

    @property
    def state(self) -> ListingStatus:
        """Its status, without waiting for the job that marks it expired."""
        is_over = self.status is ListingStatus.ACTIVE and self.has_lapsed
        return ListingStatus.EXPIRED if is_over else self.status

    @classmethod
    def in_state(cls, state: ListingStatus) -> ColumnElement[bool]:
        is_active = cls.status == ListingStatus.ACTIVE
        if state is ListingStatus.ACTIVE:
            return is_active & (cls.expires_at > clock.now())
        if state is ListingStatus.EXPIRED:
            return (cls.status == state) | (is_active & (cls.expires_at <= clock.now()))
        return cls.status == state

    @property
    def is_public(self) -> bool:
        """It ends the moment it expires or its seller is banned, whether or not a job has run."""
        return self.state is ListingStatus.ACTIVE and self.seller.is_trading

    @classmethod
    def public(cls) -> ColumnElement[bool]:
        return cls.in_state(ListingStatus.ACTIVE) & cls.seller.has(Seller.trading())

    @property
    def is_readable(self) -> bool:
        """A link from an order or a chat still opens once it has sold or expired."""
        was_live = self.status in (ListingStatus.ACTIVE, ListingStatus.SOLD, ListingStatus.EXPIRED)
        return was_live and not self.needs_review and self.seller.is_trading

    @property
    def goes_in_cart(self) -> bool:
        """Any other listing is for contacting the seller about."""
        for_sale = self.listing_type is ListingType.SALE and self.variant.price > 0
        return for_sale and self.is_public and self.seller.can_be_paid

    @property
    def boost(self) -> BoostTier | None:
        is_running = self.boosted_until is not None and self.boosted_until > clock.now()
        return self.boost_tier if is_running else None
