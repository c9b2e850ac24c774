from datetime import datetime
from enum import StrEnum

from sqlalchemy import ColumnElement, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship, validates

from shop.accounts.models import Customer
from shop.catalog.cards import Rating
from shop.core import clock
from shop.core.columns import Choice, Str
from shop.core.database import Editable
from shop.core.i18n import _l
from shop.core.text import fold
from shop.market.settings import MarketSettings
from shop.payments.settings import mode


class SellerKind(StrEnum):
    INDIVIDUAL = "individual"
    BUSINESS = "business"


KIND_NAMES = {SellerKind.INDIVIDUAL: _l("Individual"), SellerKind.BUSINESS: _l("Business")}


class SellerStatus(StrEnum):
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"


class Seller(Editable):
    """A customer who sells, or has asked to. Banning disables the customer."""

    __tablename__ = "sellers"

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), unique=True)
    kind: Mapped[SellerKind] = mapped_column(Choice(SellerKind), default=SellerKind.INDIVIDUAL)
    business_name: Mapped[str] = mapped_column(Str(100))
    folded_name: Mapped[str] = mapped_column(default="")  # For staff's search.
    # An approved seller's new name, until staff have seen it.
    proposed_name: Mapped[str] = mapped_column(Str(100), default="")
    bio: Mapped[str] = mapped_column(default="")
    location_city: Mapped[str] = mapped_column(Str(100), default="")
    location_district: Mapped[str] = mapped_column(Str(100), default="")
    status: Mapped[SellerStatus] = mapped_column(
        Choice(SellerStatus), default=SellerStatus.PENDING, index=True
    )
    rejection_reason: Mapped[str] = mapped_column(default="")
    submitted_at: Mapped[datetime] = mapped_column(default=clock.now)  # Their place in the queue.
    revision: Mapped[int] = mapped_column(default=1)  # So that staff approve the words they read.
    approved_at: Mapped[datetime | None]
    own_listing_limit: Mapped[int | None]
    rating_count: Mapped[int] = mapped_column(default=0)
    rating_sum: Mapped[int] = mapped_column(default=0)
    subaccount_code: Mapped[str] = mapped_column(Str(40), default="")
    subaccount_mode: Mapped[str] = mapped_column(Str(8), default="")  # "test" or "live"

    customer: Mapped[Customer] = relationship()

    @validates("business_name")
    def _fold_name(self, _key: str, name: str) -> str:
        self.folded_name = fold(name)
        return name

    @property
    def is_waiting(self) -> bool:
        """For staff to look at the application, or at a new name."""
        return self.status is SellerStatus.PENDING or bool(self.proposed_name)

    @classmethod
    def waiting(cls) -> ColumnElement[bool]:
        unseen = (cls.status == SellerStatus.PENDING) | (cls.proposed_name != "")
        return unseen & cls.customer.has(Customer.is_active)

    @property
    def kind_name(self) -> str:
        return str(KIND_NAMES[self.kind])

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.location_district, self.location_city)))

    @property
    def path(self) -> str:
        return f"/sellers/{self.id}"

    @property
    def is_trading(self) -> bool:
        return self.status is SellerStatus.APPROVED and self.customer.is_active

    @classmethod
    def trading(cls) -> ColumnElement[bool]:
        return (cls.status == SellerStatus.APPROVED) & cls.customer.has(Customer.is_active)

    @property
    def can_be_paid(self) -> bool:
        """A subaccount made with a test key does not exist for the live one."""
        return bool(self.subaccount_code) and self.subaccount_mode == mode()

    @property
    def listing_limit(self) -> int:
        own = self.own_listing_limit
        return MarketSettings.load().listing_limit if own is None else own

    @property
    def rating(self) -> Rating:
        return Rating(self.rating_count, self.rating_sum)
