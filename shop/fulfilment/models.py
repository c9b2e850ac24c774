from datetime import datetime
from enum import StrEnum

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.orders.models import FulfilmentStatus, Order, OrderLine
from shop.orders.sellers import sender_name


class Parcel(Editable):
    """What one sender owes of an order with sellers' goods. It changes under the order's lock."""

    __tablename__ = "parcels"
    __table_args__ = (
        UniqueConstraint("order_id", "seller_id"),
        Index(None, "seller_id", "fulfilment_status"),
    )

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"))
    seller_id: Mapped[int | None]  # None for the store's own.
    fulfilment_status: Mapped[FulfilmentStatus] = mapped_column(
        Choice(FulfilmentStatus), default=FulfilmentStatus.UNFULFILLED
    )
    is_called_off: Mapped[bool] = mapped_column(default=False)  # Cancelled or refunded undelivered.
    carrier: Mapped[str] = mapped_column(Str(100), default="")
    tracking_number: Mapped[str] = mapped_column(Str(100), default="")
    tracking_url: Mapped[str] = mapped_column(Str(2000), default="")
    delivered_at: Mapped[datetime | None]

    order: Mapped[Order] = relationship()

    @property
    def sender(self) -> str:
        return sender_name(self.seller_id)

    @property
    def lines(self) -> list[OrderLine]:
        return [line for line in self.order.lines if line.seller_id == self.seller_id]

    @property
    def has_left(self) -> bool:
        return self.fulfilment_status in (FulfilmentStatus.SHIPPED, FulfilmentStatus.DELIVERED)

    @property
    def is_on_its_way(self) -> bool:
        return self.fulfilment_status is FulfilmentStatus.SHIPPED and not self.is_called_off


class ReturnStatus(StrEnum):
    REQUESTED = "requested"
    ACCEPTED = "accepted"
    DECLINED = "declined"


class ReturnRequest(Editable):
    """A buyer's wish to send goods back. It changes only while its order is locked."""

    __tablename__ = "return_requests"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    status: Mapped[ReturnStatus] = mapped_column(
        Choice(ReturnStatus), default=ReturnStatus.REQUESTED, index=True
    )
    reason: Mapped[str]
    reply: Mapped[str] = mapped_column(default="")  # What staff told the buyer.
    decided_at: Mapped[datetime | None]

    lines: Mapped[list["ReturnLine"]] = relationship(order_by="ReturnLine.id", lazy="selectin")

    @property
    def is_open(self) -> bool:
        return self.status is ReturnStatus.REQUESTED

    @property
    def quantities(self) -> dict[int, int]:
        return {each.line_id: each.quantity for each in self.lines}

    @property
    def summary(self) -> str:
        return ", ".join(f"{each.quantity} × {each.line.full_name}" for each in self.lines)


class ReturnLine(Model):
    __tablename__ = "return_lines"
    __table_args__ = (CheckConstraint("quantity > 0", name="quantity"),)

    request_id: Mapped[int] = mapped_column(ForeignKey("return_requests.id"), index=True)
    line_id: Mapped[int] = mapped_column(ForeignKey("order_lines.id"), index=True)
    quantity: Mapped[int]
    kept: Mapped[int]  # The units the buyer still means to have paid for.

    line: Mapped[OrderLine] = relationship()
