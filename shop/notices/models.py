from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model


class Kind(StrEnum):
    ANNOUNCEMENT = "announcement"
    SELLER_STATUS = "seller_status"
    LISTING_STATUS = "listing_status"
    MESSAGE = "message"
    SALE = "sale"
    SHIPMENT = "shipment"
    BOOST = "boost"
    SAVED_SEARCH = "saved_search"
    REQUEST = "request"
    OFFER = "offer"
    DEAL = "deal"
    RATING = "rating"
    SECURITY = "security"
    MODERATION = "moderation"


class Notice(Model):
    """Something a customer should know, in their language. `data` has the ids it is about."""

    __tablename__ = "notices"
    __table_args__ = (Index(None, "customer_id", "read_at"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    kind: Mapped[Kind] = mapped_column(Choice(Kind))
    title: Mapped[str]
    body: Mapped[str] = mapped_column(default="")
    path: Mapped[str] = mapped_column(Str(255), default="")
    data: Mapped[dict[str, Any]]
    read_at: Mapped[datetime | None]


class Preference(Model):
    """A kind with no row is both mailed and pushed."""

    __tablename__ = "notice_preferences"
    __table_args__ = (UniqueConstraint("customer_id", "kind"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    kind: Mapped[Kind] = mapped_column(Choice(Kind))
    mail: Mapped[bool] = mapped_column(default=True)
    push: Mapped[bool] = mapped_column(default=True)


class Platform(StrEnum):
    ANDROID = "android"
    IOS = "ios"
    WEB = "web"


class PushDevice(Editable):
    """It belongs to the login that registered it, and goes however that login ends."""

    __tablename__ = "push_devices"

    login_id: Mapped[int] = mapped_column(ForeignKey("logins.id", ondelete="CASCADE"), index=True)
    platform: Mapped[Platform] = mapped_column(Choice(Platform))
    push_token: Mapped[str]
    token_hash: Mapped[str] = mapped_column(Str(64), unique=True)
