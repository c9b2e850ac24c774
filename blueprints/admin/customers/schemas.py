from pydantic import Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.accounts.models import Medium
from shop.orders.models import FulfilmentStatus, OrderStatus, PaymentStatus


class AdminCustomerOut(Schema):
    id: int
    name: str
    email: str = Field(description="Empty for a customer who signed up by phone.")
    phone: str
    phone_number: str | None = Field(description="The number they proved, and sign in with.")
    second_step: Medium | None
    is_active: bool = Field(description="False while blocked, and once closed.")
    closed_at: Timestamp | None = Field(description="When the account was closed.")
    is_verified: bool
    orders_count: int
    total_spent: Money = Field(description="On paid orders, less refunds.")
    last_order_at: Timestamp | None
    created_at: Timestamp


class AdminCustomersOut(Schema):
    customers: list[AdminCustomerOut]
    pagination: Pagination


class AdminCustomerAddressOut(Schema):
    street: str
    city: str
    state: str
    postal_code: str
    country: str
    is_default: bool


class AdminCustomerDetailOut(AdminCustomerOut):
    addresses: list[AdminCustomerAddressOut]


class AdminCustomerOrderOut(Schema):
    id: int
    order_number: str = Field(validation_alias="number")
    status: OrderStatus
    payment_status: PaymentStatus
    fulfilment_status: FulfilmentStatus
    total_amount: Money = Field(validation_alias="total")
    refunded_amount: Money = Field(validation_alias="refunded")
    created_at: Timestamp = Field(validation_alias="dated")


class AdminCustomerOrdersOut(Schema):
    orders: list[AdminCustomerOrderOut]
    pagination: Pagination
