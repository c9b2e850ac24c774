from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import ColumnElement, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.columns import Choice, Str
from shop.core.database import Model
from shop.market.sellers.models import Seller


@dataclass(frozen=True)
class Party:
    """One side of a conversation, as the other sees it. `id` is the customer's."""

    id: int
    name: str
    avatar_url: str
    seller_id: int | None


class Conversation(Model):
    """A buyer and a seller, about a listing or an offer. `path` is that thing's page."""

    __tablename__ = "conversations"
    __table_args__ = (
        UniqueConstraint("listing_id", "buyer_id"),
        Index(None, "buyer_id", "active_at"),
        Index(None, "seller_customer_id", "active_at"),
    )

    listing_id: Mapped[int | None] = mapped_column(
        ForeignKey("seller_listings.id", ondelete="SET NULL")
    )
    offer_id: Mapped[int | None] = mapped_column(unique=True)  # Offers are in a higher layer.
    subject: Mapped[str]
    path: Mapped[str] = mapped_column(Str(255))
    buyer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    seller_customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    last_message_id: Mapped[int | None]
    active_at: Mapped[datetime] = mapped_column(default=clock.now)

    buyer: Mapped[Customer] = relationship(foreign_keys=buyer_id)
    seller: Mapped[Seller] = relationship()

    @property
    def own_path(self) -> str:
        return f"/account/messages/{self.id}"

    @property
    def customer_ids(self) -> tuple[int, int]:
        return self.buyer_id, self.seller_customer_id

    @classmethod
    def involves(cls, customer_id: int) -> ColumnElement[bool]:
        return (cls.buyer_id == customer_id) | (cls.seller_customer_id == customer_id)

    def other_id(self, customer_id: int) -> int:
        return self.seller_customer_id if customer_id == self.buyer_id else self.buyer_id

    @property
    def participants(self) -> list[Party]:
        return [self.party(each) for each in self.customer_ids]

    def party(self, customer_id: int) -> Party:
        if customer_id == self.buyer_id:
            return Party(customer_id, self.buyer.display_name, self.buyer.avatar_url, None)
        seller = self.seller
        return Party(customer_id, seller.business_name, seller.customer.avatar_url, seller.id)


class Message(Model):
    """Written with both people locked, so a person's messages commit in the order of their ids."""

    __tablename__ = "messages"
    __table_args__ = (
        UniqueConstraint("sender_id", "client_id"),
        Index(None, "conversation_id", "id"),
        Index(None, "sender_id", "created_at"),
        Index(None, "recipient_id", "read_at"),
    )

    conversation_id: Mapped[int] = mapped_column(ForeignKey("conversations.id"))
    sender_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    recipient_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    text: Mapped[str]
    client_id: Mapped[str | None] = mapped_column(Str(64))
    read_at: Mapped[datetime | None]
    hidden_at: Mapped[datetime | None]  # By a moderator, or because its sender's account closed.

    conversation: Mapped[Conversation] = relationship()

    @property
    def is_hidden(self) -> bool:
        return self.hidden_at is not None

    @property
    def shown_text(self) -> str:
        return "" if self.is_hidden else self.text

    @classmethod
    def unread_by(cls, customer_id: int) -> ColumnElement[bool]:
        return (cls.recipient_id == customer_id) & cls.read_at.is_(None) & cls.hidden_at.is_(None)


class Block(Model):
    """Neither of the two can write to the other, in any conversation."""

    __tablename__ = "chat_blocks"
    __table_args__ = (UniqueConstraint("blocker_id", "blocked_id"),)

    blocker_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    blocked_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)


class EventKind(StrEnum):
    MESSAGE = "message"
    READ = "read"  # That message, and all before it.
    HIDDEN = "hidden"


class ChatEvent(Model):
    """What one person's open sockets should hear. Kept for an hour."""

    __tablename__ = "chat_events"
    __table_args__ = (Index(None, "customer_id", "id"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    kind: Mapped[EventKind] = mapped_column(Choice(EventKind))
    message_id: Mapped[int] = mapped_column(ForeignKey("messages.id"), index=True)

    message: Mapped[Message] = relationship()
