from typing import Self

from pydantic import Field

from blueprints.cart.schemas import TotalsOut
from blueprints.checkout.schemas import DeliveryOfferOut, OrderAddressOut
from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from blueprints.fulfilment.schemas import ReturnRequestOut
from blueprints.orders.schemas import (
    OrderDeliveryOut,
    OrderEventOut,
    OrderLineOut,
    OrderSummaryOut,
    OrderTotalsOut,
    ParcelOut,
)
from shop.core.runtime import store_link
from shop.fulfilment import cancelling, collecting, notes, returns, steps
from shop.fulfilment.entry_quote import EntryQuote
from shop.fulfilment.moves import Step
from shop.fulfilment.parcels import parcels_of
from shop.orders.models import Order
from shop.staff.models import Staff
from shop.staff.roles import Permission


class AdminOrderSummaryOut(OrderSummaryOut):
    customer_id: int | None
    customer_name: str = Field(validation_alias="full_name")
    email: str
    phone: str


class AdminOrdersOut(Schema):
    orders: list[AdminOrderSummaryOut]
    pagination: Pagination


class OrdersWaitingOut(Schema):
    to_pack: int
    to_ship: int
    unpaid: int
    returns: int
    to_refund: int


class AdminOrderEventOut(OrderEventOut):
    is_public: bool
    staff_name: str | None


class AdminOrderOut(AdminOrderSummaryOut):
    items: list[OrderLineOut] = Field(validation_alias="lines")
    summary: OrderTotalsOut
    shipping: OrderAddressOut
    delivery: OrderDeliveryOut
    parcels: list[ParcelOut] = Field(description="One for each sender, if sellers send any of it.")
    coupon_code: str
    note: str
    paid_at: Timestamp | None
    pay_by: Timestamp | None = Field(validation_alias="expires_at")
    to_collect: Money
    next_steps: list[Step]
    can_cancel: bool
    can_reopen: bool
    # Whoever has the link can cancel the order as its buyer, and so cause a refund.
    private_link: str | None = Field(description="Also the pay link. Needs `money`.")
    returns: list[ReturnRequestOut]
    timeline: list[AdminOrderEventOut] = Field(description="Newest first.")

    @classmethod
    def describe(cls, order: Order, staff: Staff) -> Self:
        return cls.of(
            order,
            summary=order,
            shipping=order,
            delivery=order,
            parcels=[ParcelOut.describe(each) for each in parcels_of(order)],
            to_collect=steps.to_collect(order),
            next_steps=steps.steps_open(order),
            can_cancel=cancelling.staff_can_cancel(order),
            can_reopen=collecting.can_reopen(order),
            private_link=store_link(order.private_path) if staff.can(Permission.MONEY) else None,
            returns=returns.returns_of(order),
            timeline=[
                AdminOrderEventOut.of(event, staff_name=event.staff.name if event.staff else None)
                for event in notes.timeline(order)
            ],
        )


class EntryQuoteOut(Schema):
    summary: TotalsOut
    delivery_method_id: int | None
    delivery_methods: list[DeliveryOfferOut]
    problems: dict[str, str] = Field(description="By field: what would stop the order.")

    @classmethod
    def describe(cls, priced: EntryQuote) -> Self:
        quote = priced.quote
        return cls(
            summary=TotalsOut.of(quote.totals),
            delivery_method_id=quote.delivery.id if quote.delivery else None,
            delivery_methods=[DeliveryOfferOut.of(it.option, fee=it.fee) for it in quote.offers],
            problems=priced.problems,
        )


class PackingLineOut(Schema):
    name: str
    sku: str | None
    quantity: int


class PackingSlipOut(Schema):
    order_number: str
    shipping: OrderAddressOut
    delivery: OrderDeliveryOut
    note: str
    items: list[PackingLineOut]
    to_collect: Money
    warning: str = Field(description="Why the order must not be sent, or empty.")
