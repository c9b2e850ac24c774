from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING

from sqlalchemy import (
    CheckConstraint,
    ColumnElement,
    ForeignKey,
    Index,
    UniqueConstraint,
    and_,
    func,
    select,
)
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship, validates

from shop.accounts.models import Customer
from shop.catalog.menu import Branch, category_menu
from shop.core.columns import Choice, Str
from shop.core.database import Model
from shop.core.i18n import _
from shop.market.chat.models import Conversation
from shop.market.conditions import Condition
from shop.market.names import public_name
from shop.market.sellers.models import Seller
from shop.orders.models import Order, PaymentStatus


class RequestStatus(StrEnum):
    ACTIVE = "active"
    CLOSED = "closed"


class OfferStatus(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


class DealStatus(StrEnum):
    ACCEPTED = "accepted"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


class BuyRequest(Model):
    """What a buyer wants. It, its offers and its deal change with the buyer's account locked."""

    __tablename__ = "buy_requests"
    __table_args__ = (
        Index(None, "status", "id"),
        CheckConstraint("budget_min BETWEEN 1 AND budget_max", name="budget"),
    )

    buyer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    category_id: Mapped[int | None] = mapped_column(
        ForeignKey("categories.id", ondelete="SET NULL"), index=True
    )
    title: Mapped[str]  # The brand and model, or else the category's name.
    product_brand: Mapped[str] = mapped_column(Str(100))
    product_model: Mapped[str] = mapped_column(Str(100))
    condition_pref: Mapped[Condition | None] = mapped_column(Choice(Condition))
    budget_min: Mapped[int]
    budget_max: Mapped[int]
    location_district: Mapped[str] = mapped_column(Str(100))
    location_city: Mapped[str] = mapped_column(Str(100))
    notes: Mapped[str]
    folded_city: Mapped[str]
    folded_text: Mapped[str]  # What a search reads.
    status: Mapped[RequestStatus] = mapped_column(
        Choice(RequestStatus), default=RequestStatus.ACTIVE
    )
    closed_at: Mapped[datetime | None]
    was_removed: Mapped[bool] = mapped_column(default=False)  # By staff.
    announced_up_to: Mapped[int | None]  # The last seller whose alerts were tried. None when done.

    buyer: Mapped[Customer] = relationship()

    if TYPE_CHECKING:
        offer_count: Mapped[int]

    @property
    def path(self) -> str:
        return f"/requests/{self.id}"

    @property
    def category(self) -> Branch | None:
        return category_menu().by_id.get(self.category_id)

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.location_district, self.location_city)))

    @property
    def buyer_name(self) -> str:
        return public_name(self.buyer)

    @property
    def is_public(self) -> bool:
        return self.buyer.is_active and not self.was_removed

    @classmethod
    def public(cls) -> ColumnElement[bool]:
        return cls.buyer.has(Customer.is_active) & ~cls.was_removed

    @property
    def is_open(self) -> bool:
        return self.status is RequestStatus.ACTIVE and self.is_public

    @classmethod
    def open(cls) -> ColumnElement[bool]:
        return (cls.status == RequestStatus.ACTIVE) & cls.public()


class Offer(Model):
    """Its terms never change, so a buyer accepts what they read."""

    __tablename__ = "offers"
    __table_args__ = (
        UniqueConstraint("request_id", "seller_id", "is_pending"),
        CheckConstraint("price > 0", name="price"),
    )

    request_id: Mapped[int] = mapped_column(ForeignKey("buy_requests.id"))
    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    price: Mapped[int]
    availability: Mapped[str] = mapped_column(Str(100))
    condition_notes: Mapped[str]
    warranty_notes: Mapped[str]
    status: Mapped[OfferStatus] = mapped_column(Choice(OfferStatus))
    # True or NULL, which the unique key does not count. MariaDB has no partial indexes.
    is_pending: Mapped[bool | None]

    request: Mapped[BuyRequest] = relationship()
    seller: Mapped[Seller] = relationship()
    conversation: Mapped[Conversation] = relationship(
        primaryjoin="Offer.id == foreign(Conversation.offer_id)", viewonly=True
    )

    @validates("status")
    def _mark_pending(self, _key: str, status: OfferStatus) -> OfferStatus:
        self.is_pending = status is OfferStatus.PENDING or None
        return status

    @classmethod
    def shown_to_buyer(cls) -> ColumnElement[bool]:
        standing = (cls.status != OfferStatus.WITHDRAWN) & cls.seller.has(Seller.trading())
        return standing | (cls.status == OfferStatus.ACCEPTED)

    @property
    def budget_warning(self) -> str | None:
        if self.price > self.request.budget_max:
            return _("This price is above the buyer's budget.")
        if self.price < self.request.budget_min:
            return _("This price is below the buyer's budget.")
        return None


# Counted when read, so that a ban shows at once.
BuyRequest.offer_count = column_property(
    select(func.count(Offer.id))
    .where(Offer.request_id == BuyRequest.id, Offer.shown_to_buyer())
    .correlate_except(Offer)
    .scalar_subquery()
)


class Deal(Model):
    """An accepted offer. Whether it is paid for is its order's business."""

    __tablename__ = "deals"

    request_id: Mapped[int] = mapped_column(ForeignKey("buy_requests.id"), unique=True)
    offer_id: Mapped[int] = mapped_column(ForeignKey("offers.id"), unique=True)
    buyer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), unique=True)
    status: Mapped[DealStatus] = mapped_column(Choice(DealStatus), default=DealStatus.ACCEPTED)
    completed_at: Mapped[datetime | None]
    cancelled_at: Mapped[datetime | None]
    cancel_reason: Mapped[str] = mapped_column(default="")
    cancel_description: Mapped[str] = mapped_column(default="")

    request: Mapped[BuyRequest] = relationship()
    offer: Mapped[Offer] = relationship()
    buyer: Mapped[Customer] = relationship()
    seller: Mapped[Seller] = relationship()
    order: Mapped[Order | None] = relationship()

    @property
    def path(self) -> str:
        return f"/account/deals/{self.id}"

    @property
    def is_open(self) -> bool:
        return self.status is DealStatus.ACCEPTED

    @property
    def paid_at(self) -> datetime | None:
        return self.order.paid_at if self.order else None

    @property
    def payment_status(self) -> PaymentStatus:
        return self.order.payment_status if self.order else PaymentStatus.UNPAID

    @property
    def can_be_paid(self) -> bool:
        seller = self.seller
        return self.is_open and not self.paid_at and seller.is_trading and seller.can_be_paid

    @property
    def unrefunded(self) -> int:
        """What the buyer is out of pocket on a deal that they cancelled."""
        return self.order.net_paid if self.order and self.cancelled_at else 0

    @classmethod
    def awaiting_refund(cls) -> ColumnElement[bool]:
        kept = and_(Order.paid_at.is_not(None), Order.refunded < Order.total)
        return (cls.status == DealStatus.CANCELLED) & cls.order.has(kept)


class RequestAlert(Model):
    """Which new requests a seller wants to hear of. A blank part matches any."""

    __tablename__ = "request_alerts"

    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    category_id: Mapped[int | None] = mapped_column(
        ForeignKey("categories.id", ondelete="CASCADE"), index=True
    )
    location_city: Mapped[str] = mapped_column(Str(100))
    search: Mapped[str] = mapped_column(Str(100))

    seller: Mapped[Seller] = relationship()

    @property
    def category(self) -> Branch | None:
        return category_menu().by_id.get(self.category_id)
