import re
from datetime import datetime
from enum import StrEnum

from sqlalchemy import CheckConstraint, ForeignKey, Index, event
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.columns import Choice, Str
from shop.core.database import AppendOnly, Editable, Model
from shop.core.i18n import current_language, translate_stored
from shop.core.text import fold
from shop.core.tokens import new_token
from shop.shipping.address import AddressColumns
from shop.staff.models import Staff

FIRST_ORDER_NUMBER = 1000
SEARCH_TEXT_LENGTH = 500


def order_number(order_id: int) -> str:
    return f"ORD-{order_id + FIRST_ORDER_NUMBER:06}"


class OrderStatus(StrEnum):
    PENDING = "pending"
    COMPLETED = "completed"  # Paid. `fulfilment_status` says where the goods are.
    CANCELLED = "cancelled"


class PaymentStatus(StrEnum):
    UNPAID = "unpaid"
    PAID = "paid"
    PARTLY_REFUNDED = "partly_refunded"
    REFUNDED = "refunded"


class FulfilmentStatus(StrEnum):
    UNFULFILLED = "unfulfilled"
    PACKED = "packed"
    SHIPPED = "shipped"
    DELIVERED = "delivered"


class PaymentMethod(StrEnum):
    PAYSTACK = "paystack"
    PAY_ON_DELIVERY = "pay_on_delivery"
    BANK_TRANSFER = "bank_transfer"
    CASH = "cash"
    FREE = "free"


class Order(AddressColumns, Editable):
    """What was agreed, frozen when payment starts. Nobody sees it until it has `placed_at`."""

    __tablename__ = "orders"
    __table_args__ = (
        Index(None, "customer_id", "placed_at"),
        Index(None, "status", "expires_at"),
        Index(None, "status", "placed_at"),
        Index(None, "status", "payment_status", "placed_at"),
        Index(None, "fulfilment_status", "placed_at"),
        Index(None, "fulfilment_status", "status", "placed_at"),
        Index(None, "placed_at", "id", "search_text"),  # A search reads this, and not the table.
        Index(None, "paid_at", "id", "total"),  # Likewise the dashboard,
        Index(None, "status", "customer_id", "total", "refunded"),  # and who has spent most.
        Index(None, "email"),
        CheckConstraint("total >= 0", name="total"),
        CheckConstraint("refunded BETWEEN 0 AND total", name="refunded"),
    )

    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"))
    cart_id: Mapped[int | None] = mapped_column(index=True)  # The cart may be tidied away.
    token: Mapped[str] = mapped_column(Str(43), unique=True, default=new_token)
    fingerprint: Mapped[str] = mapped_column(Str(64), default="")  # Of everything frozen here.
    # Of the form staff entered it with, so that sending that twice makes one order.
    entry_key: Mapped[str | None] = mapped_column(Str(64), unique=True)
    # Follows the name, email and phone, but for a bulk UPDATE.
    search_text: Mapped[str] = mapped_column(Str(SEARCH_TEXT_LENGTH), default="")
    # Set on an order for a bespoke thing: the page that looks after what was bought.
    return_path: Mapped[str | None] = mapped_column(Str(255))

    status: Mapped[OrderStatus] = mapped_column(Choice(OrderStatus), default=OrderStatus.PENDING)
    payment_method: Mapped[PaymentMethod] = mapped_column(Choice(PaymentMethod))
    payment_status: Mapped[PaymentStatus] = mapped_column(
        Choice(PaymentStatus), default=PaymentStatus.UNPAID
    )
    fulfilment_status: Mapped[FulfilmentStatus] = mapped_column(
        Choice(FulfilmentStatus), default=FulfilmentStatus.UNFULFILLED
    )
    # Paid for, and with sellers' goods. Its `fulfilment_status` is then its slowest parcel's.
    is_in_parcels: Mapped[bool] = mapped_column(default=False, server_default="0")
    # When its holds end. None once the stock is taken, or a person has cancelled it.
    expires_at: Mapped[datetime | None]
    placed_at: Mapped[datetime | None] = mapped_column(index=True)
    stock_taken_at: Mapped[datetime | None]
    paid_at: Mapped[datetime | None]
    cancelled_at: Mapped[datetime | None]

    language: Mapped[str | None] = mapped_column(Str(12))  # None unless the buyer placed it.
    note: Mapped[str] = mapped_column(default="")
    coupon_code: Mapped[str] = mapped_column(Str(40), default="")
    delivery_name: Mapped[str] = mapped_column(Str(100), default="")
    pickup_address: Mapped[str] = mapped_column(Str(500), default="")  # Empty when delivered.
    min_days: Mapped[int | None]
    max_days: Mapped[int | None]
    carrier: Mapped[str] = mapped_column(Str(100), default="")
    tracking_number: Mapped[str] = mapped_column(Str(100), default="")
    tracking_url: Mapped[str] = mapped_column(Str(2000), default="")

    currency: Mapped[str] = mapped_column(Str(3))
    subtotal: Mapped[int]
    discount: Mapped[int] = mapped_column(default=0)
    delivery: Mapped[int] = mapped_column(default=0)
    tax: Mapped[int] = mapped_column(default=0)  # The lines' tax and `delivery_tax` together.
    delivery_tax: Mapped[int] = mapped_column(default=0)
    tax_label: Mapped[str] = mapped_column(Str(60), default="")  # "VAT (7.5%)"
    tax_included: Mapped[bool] = mapped_column(default=False)
    total: Mapped[int]
    refunded: Mapped[int] = mapped_column(default=0)

    customer: Mapped[Customer | None] = relationship()
    lines: Mapped[list["OrderLine"]] = relationship(order_by="OrderLine.id")
    events: Mapped[list["OrderEvent"]] = relationship(order_by="OrderEvent.id", viewonly=True)

    @property
    def number(self) -> str:
        return order_number(self.id)

    @property
    def dated(self) -> datetime:
        return self.placed_at or self.created_at

    @property
    def buyer_language(self) -> str | None:
        return self.language or (self.customer.language if self.customer else None)

    @property
    def delivery_label(self) -> str:
        return translate_stored(self.delivery_name)

    @property
    def private_path(self) -> str:
        """Whoever has this address can see the order, and pay for it."""
        return f"/orders/{self.token}"

    @property
    def is_bespoke(self) -> bool:
        """It has nothing to send, so it counts as delivered from the start."""
        return self.return_path is not None

    @property
    def is_holding(self) -> bool:
        return self.expires_at is not None and self.expires_at > clock.now()

    @property
    def has_lapsed(self) -> bool:
        """Cancelled only because its time to pay ran out."""
        return self.status is OrderStatus.CANCELLED and self.expires_at is not None

    @property
    def quantities(self) -> dict[int, int]:
        return {line.variant_id: line.quantity for line in self.lines}

    @property
    def items_count(self) -> int:
        return sum(line.quantity for line in self.lines)

    @property
    def net_paid(self) -> int:
        """What was paid and has not been refunded."""
        return self.total - self.refunded if self.paid_at else 0

    @property
    def delivery_total(self) -> int:
        """What delivery adds to the total. With the lines' totals it makes `total`."""
        return self.delivery + (0 if self.tax_included else self.delivery_tax)


@event.listens_for(Order, "before_insert")
@event.listens_for(Order, "before_update")
def _fold_for_search(_mapper: object, _connection: object, order: Order) -> None:
    digits = re.sub("[^0-9]", "", order.phone)
    order.search_text = fold(f"{digits} {order.full_name} {order.email}")[:SEARCH_TEXT_LENGTH]


class OrderLine(Model):
    __tablename__ = "order_lines"
    __table_args__ = (
        CheckConstraint("quantity > 0", name="quantity"),
        Index(None, "order_id", "product_id", "quantity", "total", "seller_id"),  # Best sellers.
    )

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    variant_id: Mapped[int] = mapped_column(ForeignKey("variants.id"), index=True)
    seller_id: Mapped[int | None] = mapped_column(index=True)  # None for the store's own goods.
    product_name: Mapped[str] = mapped_column(Str(255))
    variant_title: Mapped[str] = mapped_column(Str(255), default="")
    sku: Mapped[str | None] = mapped_column(Str(100))
    image_url: Mapped[str | None] = mapped_column(Str(2000))
    quantity: Mapped[int]
    unit_price: Mapped[int]
    unit_cost: Mapped[int | None]
    discount: Mapped[int] = mapped_column(default=0)  # Its share of the order's.
    tax: Mapped[int] = mapped_column(default=0)
    total: Mapped[int]  # What the buyer pays for the line: after discount, with tax.

    @property
    def subtotal(self) -> int:
        return self.unit_price * self.quantity

    @property
    def full_name(self) -> str:
        title = self.variant_title
        return f"{self.product_name} ({title})" if title else self.product_name


class OrderEvent(AppendOnly):
    """A line of the order's timeline."""

    __tablename__ = "order_events"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    kind: Mapped[str] = mapped_column(Str(40))
    message: Mapped[str]  # As staff read it.
    translations: Mapped[dict[str, str] | None]  # By language, for the buyer.
    is_public: Mapped[bool] = mapped_column(default=True)  # Whether the buyer sees it.
    staff_id: Mapped[int | None] = mapped_column(ForeignKey("staff.id"), index=True)

    staff: Mapped[Staff | None] = relationship()

    @property
    def wording(self) -> str:
        """The message in the language being spoken."""
        translated = (self.translations or {}).get(current_language().code)
        return translated or translate_stored(self.message)
