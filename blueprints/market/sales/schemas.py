from typing import Self

from pydantic import Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from blueprints.market.earnings.schemas import LedgerEntryOut
from blueprints.orders.schemas import ParcelOut
from shop.core.paging import Page
from shop.fulfilment.documents import units_left
from shop.fulfilment.models import Parcel
from shop.market.earnings.statement import entries_for_order
from shop.market.sales.finding import SaleStage, recipient_of, stage_of


class SaleSummaryOut(Schema):
    order_id: int
    order_number: str
    stage: SaleStage
    items_count: int
    subtotal: Money
    created_at: Timestamp

    @classmethod
    def facts(cls, parcel: Parcel) -> dict[str, object]:
        return {
            "order_number": parcel.order.number,
            "stage": stage_of(parcel),
            "items_count": sum(line.quantity for line in parcel.lines),
            "subtotal": sum(line.subtotal for line in parcel.lines),
        }


class SellerSalesOut(Schema):
    sales: list[SaleSummaryOut]
    pagination: Pagination

    @classmethod
    def describe(cls, page: Page[Parcel]) -> Self:
        sales = [SaleSummaryOut.of(each, **SaleSummaryOut.facts(each)) for each in page.items]
        return cls(sales=sales, pagination=Pagination.of(page))


class SoldLineOut(Schema):
    id: int
    product_id: int
    product_name: str
    image_url: str | None
    quantity: int
    refunded_quantity: int
    price: Money = Field(validation_alias="unit_price")


class SaleRecipientOut(Schema):
    name: str
    phone: str
    address_lines: list[str]
    note: str


class SaleOut(SaleSummaryOut):
    items: list[SoldLineOut]
    parcel: ParcelOut
    recipient: SaleRecipientOut | None = Field(description="Null once it is not needed.")
    entries: list[LedgerEntryOut]

    @classmethod
    def describe(cls, seller_id: int, parcel: Parcel) -> Self:
        left = units_left(parcel.order)
        return cls.of(
            parcel,
            **cls.facts(parcel),
            items=[
                SoldLineOut.of(line, refunded_quantity=line.quantity - left[line.id])
                for line in parcel.lines
            ],
            parcel=ParcelOut.describe(parcel),
            recipient=recipient_of(parcel),
            entries=entries_for_order(seller_id, parcel.order_id),
        )
