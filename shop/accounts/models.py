import re
from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship, validates

from shop.auth.models import Account, Realm
from shop.core.columns import BlankAsNull, Choice, Str
from shop.core.database import Editable, Model
from shop.core.i18n import _
from shop.core.text import fold


class Medium(StrEnum):
    """How a code reaches someone."""

    EMAIL = "email"
    SMS = "sms"


class Customer(Account):
    """One who signed up by phone has "" for `email` and `name`, until they give them."""

    __tablename__ = "customers"
    __table_args__ = (Index(None, "phone_number", unique=True),)
    realm = Realm.CUSTOMER

    email: Mapped[str] = mapped_column(BlankAsNull(254), unique=True, nullable=True)
    # Proved by a code, and in E.164. `phone` is only what someone typed, and opens nothing.
    phone_number: Mapped[str | None] = mapped_column(Str(16))
    second_step: Mapped[Medium | None] = mapped_column(Choice(Medium))
    email_verified_at: Mapped[datetime | None]
    # Two people chose passwords for this address before either proved it was theirs.
    sign_up_disputed: Mapped[bool] = mapped_column(default=False)
    closed_at: Mapped[datetime | None]  # By the customer, for good. Being blocked can be undone.
    google_id: Mapped[str | None] = mapped_column(Str(255), unique=True)
    avatar_url: Mapped[str] = mapped_column(Str(500), default="")
    language: Mapped[str | None] = mapped_column(Str(12))  # None until they choose.
    # For staff's search. They follow `name` and `phone`.
    folded_name: Mapped[str] = mapped_column(default="")
    phone_digits: Mapped[str] = mapped_column(Str(32), default="")

    addresses: Mapped[list["SavedAddress"]] = relationship(
        cascade="all, delete-orphan",
        order_by=lambda: (SavedAddress.is_default.desc(), SavedAddress.id),
    )

    @validates("name")
    def _fold_name(self, _key: str, name: str) -> str:
        self.folded_name = fold(name)
        return name

    @validates("phone")
    def _keep_digits(self, _key: str, phone: str) -> str:
        self.phone_digits = re.sub("[^0-9]", "", phone)
        return phone

    @property
    def has_email(self) -> bool:
        return bool(self.email)

    @property
    def sign_in_name(self) -> str:
        """The email, or else the number. For the customer's own eyes, and for staff."""
        return self.email or self.phone_number or ""

    @property
    def display_name(self) -> str:
        return self.name or _("Customer %(id)d", id=self.id)

    @property
    def is_verified(self) -> bool:
        return self.email_verified_at is not None

    @property
    def is_closed(self) -> bool:
        return self.closed_at is not None

    @property
    def has_password(self) -> bool:
        return self.password_hash is not None

    @property
    def address(self) -> "SavedAddress | None":
        """The one the profile shows and checkout starts from."""
        return self.addresses[0] if self.addresses else None


class SavedAddress(Editable):
    __tablename__ = "addresses"

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    is_default: Mapped[bool] = mapped_column(default=False)
    street: Mapped[str] = mapped_column(Str(255), default="")
    city: Mapped[str] = mapped_column(Str(100), default="")
    state: Mapped[str] = mapped_column(Str(100), default="")
    postal_code: Mapped[str] = mapped_column(Str(20), default="")
    country: Mapped[str] = mapped_column(Str(100), default="")


class Purpose(StrEnum):
    SIGN_UP = "sign_up"
    EMAIL_CHANGE = "email_change"
    GOOGLE = "google"
    PHONE_SIGN_IN = "phone_sign_in"
    PHONE_RESET = "phone_reset"
    PHONE_CHANGE = "phone_change"
    SECOND_STEP = "second_step"
    IDENTITY = "identity"


class EmailCode(Model):
    """A code that was mailed. Only a holder's newest counts; the rest limit how many are sent."""

    __tablename__ = "email_codes"
    __table_args__ = (Index(None, "purpose", "holder"),)

    purpose: Mapped[Purpose] = mapped_column(Choice(Purpose))
    holder: Mapped[str] = mapped_column(Str(255))  # A customer's id, or a Google account's.
    email: Mapped[str] = mapped_column(Str(254))
    code_hash: Mapped[str] = mapped_column(Str(64))
    tries_left: Mapped[int]
    expires_at: Mapped[datetime]


class TextedCode(Model):
    """A holder's latest code by SMS, until it is used."""

    __tablename__ = "texted_codes"
    __table_args__ = (Index(None, "holder", "purpose", unique=True),)

    purpose: Mapped[Purpose] = mapped_column(Choice(Purpose))
    holder: Mapped[str] = mapped_column(Str(20))  # A customer's id, or the number itself.
    number: Mapped[str] = mapped_column(Str(16))
    code_hash: Mapped[str] = mapped_column(Str(64))
    tries_left: Mapped[int]
    expires_at: Mapped[datetime]
