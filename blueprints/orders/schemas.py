from typing import Self

from pydantic import Field

from blueprints.checkout.schemas import OrderAddressOut
from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.checkout.standing import Stage, standing_of
from shop.fulfilment.models import Parcel
from shop.fulfilment.parcels import parcels_of
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentMethod, PaymentStatus


class OrderSummaryOut(Schema):
    id: int
    order_number: str = Field(validation_alias="number")
    status: OrderStatus
    payment_status: PaymentStatus
    fulfilment_status: FulfilmentStatus
    payment_method: PaymentMethod
    total_amount: Money = Field(validation_alias="total")
    currency: str
    items_count: int
    created_at: Timestamp = Field(validation_alias="dated")
    updated_at: Timestamp


class OrderLineOut(Schema):
    id: int
    product_id: int
    variant_id: int
    seller_id: int | None
    product_name: str
    variant_title: str
    sku: str | None
    image_url: str | None
    quantity: int
    price: Money = Field(validation_alias="unit_price")
    subtotal: Money
    discount: Money
    tax: Money
    total: Money


class OrderTotalsOut(Schema):
    subtotal: Money
    discount: Money
    delivery: Money
    tax: Money
    tax_label: str
    tax_included: bool
    total: Money
    refunded: Money


class OrderDeliveryOut(Schema):
    name: str = Field(validation_alias="delivery_label")
    pickup_address: str
    min_days: int | None
    max_days: int | None
    carrier: str
    tracking_number: str
    tracking_url: str


class ParcelOut(Schema):
    seller_id: int | None = Field(description="Null for the store's own.")
    sender: str
    line_ids: list[int]
    fulfilment_status: FulfilmentStatus
    is_called_off: bool = Field(description="Cancelled or refunded before it was delivered.")
    carrier: str
    tracking_number: str
    tracking_url: str

    @classmethod
    def describe(cls, parcel: Parcel) -> Self:
        return cls.of(parcel, line_ids=[line.id for line in parcel.lines])


class OrderEventOut(Schema):
    kind: str
    message: str = Field(validation_alias="wording")
    created_at: Timestamp


class BankAccountOut(Schema):
    bank_name: str
    account_name: str
    account_number: str


class OrderPaymentOut(Schema):
    stage: Stage
    transaction_reference: str | None
    notices: list[str]
    bank: BankAccountOut | None
    pay_by: Timestamp | None
    can_pay_online: bool


class OrderOut(OrderSummaryOut):
    order_token: str = Field(validation_alias="token")
    items: list[OrderLineOut] = Field(validation_alias="lines")
    summary: OrderTotalsOut
    shipping: OrderAddressOut
    delivery: OrderDeliveryOut
    parcels: list[ParcelOut] = Field(description="One for each sender, if sellers send any of it.")
    payment: OrderPaymentOut
    coupon_code: str
    note: str
    paid_at: Timestamp | None
    timeline: list[OrderEventOut]

    @classmethod
    def describe(cls, order: Order) -> Self:
        standing = standing_of(order)
        reference = standing.payment.reference if standing.payment else None
        return cls.of(
            order,
            summary=order,
            shipping=order,
            delivery=order,
            parcels=[ParcelOut.describe(each) for each in parcels_of(order)],
            payment=OrderPaymentOut.of(
                standing, transaction_reference=reference, pay_by=order.expires_at
            ),
            timeline=[event for event in order.events if event.is_public],
        )


class OrderHistory(Schema):
    message: str
    orders: list[OrderSummaryOut]
    pagination: Pagination


class DashboardUser(Schema):
    id: int
    name: str
    email: str
    phone: str
    is_verified: bool


class CustomerOrderCounts(Schema):
    total_orders: int
    completed_orders: int
    pending_orders: int
    cancelled_orders: int
    total_spent: Money


class CustomerDashboard(Schema):
    user: DashboardUser
    orders_summary: CustomerOrderCounts


class BoughtAgain(Schema):
    notices: list[str]
    cart_token: str | None
