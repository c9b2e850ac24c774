"""The download of a customer's data. Fields are named one by one, so no secret can slip in."""

from pydantic import AliasPath, Field

from blueprints.accounts.schemas import CurrentUserOut, SavedAddressOut
from blueprints.checkout.schemas import OrderAddressOut
from blueprints.core.schemas import Money, Schema, Timestamp
from blueprints.orders import schemas as orders
from blueprints.reviews.schemas import OwnReviewOut
from shop.accounts.belongings import records_of
from shop.accounts.models import Customer
from shop.fulfilment.models import ReturnStatus
from shop.orders.models import Order, PaymentMethod
from shop.payments.models import PaymentState
from shop.payments.refunds.models import RefundStatus
from shop.shoppers.holdings import holdings_of


class MyAccount(CurrentUserOut):
    google_id: str | None
    addresses: list[SavedAddressOut]


class MyLogin(Schema):
    ip_address: str
    user_agent: str
    created_at: Timestamp


class MyCard(Schema):
    brand: str
    last4: str
    exp_month: int
    exp_year: int
    email: str


class MyCartItem(Schema):
    name: str = Field(validation_alias=AliasPath("variant", "full_name"))
    quantity: int


class MyCart(Schema):
    items: list[MyCartItem]
    coupon_code: str
    shipping: OrderAddressOut | None


class MyOrder(orders.OrderSummaryOut):
    placed_at: Timestamp | None = Field(description="Null for a checkout that was never paid for.")
    items: list[orders.OrderLineOut] = Field(validation_alias="lines")
    summary: orders.OrderTotalsOut
    shipping: OrderAddressOut
    delivery: orders.OrderDeliveryOut
    coupon_code: str
    note: str
    timeline: list[orders.OrderEventOut]


class MyPayment(Schema):
    order_id: int
    reference: str
    method: PaymentMethod
    state: PaymentState
    channel: str
    currency: str
    amount: Money
    received: Money
    created_at: Timestamp


class MyRefund(Schema):
    order_id: int
    reference: str
    status: RefundStatus
    currency: str
    amount: Money
    created_at: Timestamp


class MyDispute(Schema):
    order_id: int = Field(validation_alias=AliasPath("payment", "order_id"))
    amount: Money
    resolution: str
    created_at: Timestamp


class MyReturn(Schema):
    order_id: int
    status: ReturnStatus
    summary: str
    reason: str
    reply: str
    created_at: Timestamp


class MyFavorite(Schema):
    id: int
    name: str = Field(validation_alias="shown_name")


class MyRestockRequest(Schema):
    name: str = Field(validation_alias=AliasPath("variant", "full_name"))
    created_at: Timestamp
    mailed_at: Timestamp | None


class MyMailings(Schema):
    unsubscribed: list[str]
    reminded_at: Timestamp | None


class MyData(Schema):
    account: MyAccount
    logins: list[MyLogin]
    cards: list[MyCard]
    cart: MyCart | None
    orders: list[MyOrder]
    payments: list[MyPayment]
    refunds: list[MyRefund]
    disputes: list[MyDispute]
    returns: list[MyReturn]
    reviews: list[OwnReviewOut]
    helpful_review_ids: list[int]
    favorites: list[MyFavorite]
    restock_requests: list[MyRestockRequest]
    mailings: MyMailings | None
    other: dict[str, list[dict[str, object]]] = Field(
        description="By kind: notifications, listings, messages and the like."
    )


def data_of(customer: Customer) -> MyData:
    held = holdings_of(customer)
    other = {kind: rows for part in records_of(customer) for kind, rows in part.items() if rows}
    return MyData.of(held, orders=[_order(each) for each in held.orders], other=other)


def _order(order: Order) -> MyOrder:
    timeline = [event for event in order.events if event.is_public]
    return MyOrder.of(order, summary=order, shipping=order, delivery=order, timeline=timeline)
