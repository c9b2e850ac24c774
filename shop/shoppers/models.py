from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.catalog.models import Variant
from shop.core.columns import Str
from shop.core.database import Model
from shop.core.tokens import new_token
from shop.orders.models import Order


class Favorite(Model):
    __tablename__ = "favorites"
    __table_args__ = (UniqueConstraint("customer_id", "product_id"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)


class Recipient(Model):
    """A mailbox that gets mail it can do without. It is known only by a hash of its address."""

    __tablename__ = "recipients"

    mailbox_hash: Mapped[str] = mapped_column(Str(64), unique=True)
    token: Mapped[str] = mapped_column(Str(43), unique=True, default=new_token)  # To unsubscribe.
    unsubscribed: Mapped[list[str]] = mapped_column(default=list)
    reminded_at: Mapped[datetime | None]


class RestockRequest(Model):
    """It outlives its mail for a while, to count against the mailbox's limit."""

    __tablename__ = "restock_requests"
    __table_args__ = (Index(None, "mailed_at", "variant_id"),)

    recipient_id: Mapped[int] = mapped_column(ForeignKey("recipients.id"), index=True)
    variant_id: Mapped[int] = mapped_column(ForeignKey("variants.id"), index=True)
    email: Mapped[str] = mapped_column(Str(254))
    language: Mapped[str | None] = mapped_column(Str(12))
    mailed_at: Mapped[datetime | None]

    recipient: Mapped[Recipient] = relationship()
    variant: Mapped[Variant] = relationship()


class CheckoutReminder(Model):
    """An unpaid checkout that has had its one turn. Without a token, no mail was called for."""

    __tablename__ = "checkout_reminders"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), unique=True)
    token_hash: Mapped[str | None] = mapped_column(Str(64), unique=True)

    order: Mapped[Order] = relationship()
