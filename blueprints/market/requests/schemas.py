from typing import Self

from pydantic import AliasPath, Field

from blueprints.core.schemas import Money, Schema, Timestamp
from blueprints.market.paging import MarketPagination
from shop.core.paging import Page
from shop.market.conditions import Condition
from shop.market.requests.models import BuyRequest, Deal, DealStatus, OfferStatus, RequestStatus
from shop.orders.models import PaymentStatus


class InCategoryOut(Schema):
    category_id: int | None
    category: str | None = Field(
        None, validation_alias=AliasPath("category", "slug"), description="Its slug."
    )
    category_name: str | None = Field(None, validation_alias=AliasPath("category", "name"))


class RequestSummary(Schema):
    id: int
    title: str = Field(description="The brand and model, or else the category's name.")
    product_brand: str
    product_model: str
    condition_pref: Condition | None
    budget_min: Money
    budget_max: Money
    status: RequestStatus


class RequestOut(InCategoryOut, RequestSummary):
    location_district: str
    location_city: str
    notes: str
    offer_count: int
    was_removed: bool = Field(description="By staff. Only its buyer then sees it.")
    created_at: Timestamp
    closed_at: Timestamp | None


class RequestBuyerOut(Schema):
    id: int
    name: str


class FullRequestOut(RequestOut):
    buyer_id: int
    buyer: RequestBuyerOut = Field(description="By first name and initial.")

    @classmethod
    def describe(cls, request: BuyRequest) -> Self:
        return cls.of(request, buyer=RequestBuyerOut(id=request.buyer_id, name=request.buyer_name))


class RequestsOut(Schema):
    requests: list[RequestOut]
    pagination: MarketPagination

    @classmethod
    def of_page(cls, page: Page[BuyRequest]) -> Self:
        return cls.of(page, requests=page.items, pagination=page)


class OfferingSellerOut(Schema):
    id: int
    name: str = Field(validation_alias="business_name")
    rating_avg: float | None = Field(validation_alias=AliasPath("rating", "average"))
    rating_count: int
    location_district: str


class OfferTerms(Schema):
    id: int
    price: Money
    availability: str
    condition_notes: str
    warranty_notes: str
    status: OfferStatus
    created_at: Timestamp


class OfferOut(OfferTerms):
    request_id: int
    request: RequestSummary
    seller_id: int
    seller: OfferingSellerOut
    conversation_id: int = Field(validation_alias=AliasPath("conversation", "id"))
    warning: str | None = Field(
        validation_alias="budget_warning", description="Null if the price is within the budget."
    )


class OffersOut(Schema):
    offers: list[OfferOut]


class OwnOffersOut(OffersOut):
    pagination: MarketPagination


class DealOut(Schema):
    id: int
    request_id: int
    request: RequestSummary
    offer_id: int
    offer: OfferTerms
    buyer_id: int
    buyer: RequestBuyerOut
    seller_id: int
    seller: OfferingSellerOut
    conversation_id: int = Field(validation_alias=AliasPath("offer", "conversation", "id"))
    status: DealStatus
    payment_status: PaymentStatus = Field(description="`unpaid` unless it was paid for online.")
    can_be_paid: bool
    order_id: int | None = Field(description="Null until it is paid for.")
    cancel_reason: str
    cancel_description: str
    created_at: Timestamp
    paid_at: Timestamp | None
    completed_at: Timestamp | None
    cancelled_at: Timestamp | None

    @classmethod
    def describe(cls, deal: Deal) -> Self:
        buyer = RequestBuyerOut(id=deal.buyer_id, name=deal.buyer.display_name)
        return cls.of(deal, buyer=buyer, order_id=deal.order_id if deal.paid_at else None)


class DealMade(Schema):
    deal: DealOut


class DealsOut(Schema):
    deals: list[DealOut]
    pagination: MarketPagination

    @classmethod
    def of_page(cls, page: Page[Deal]) -> Self:
        return cls.of(page, deals=[DealOut.describe(each) for each in page.items], pagination=page)


class RequestAlertOut(InCategoryOut):
    id: int
    location_city: str
    search: str
    created_at: Timestamp


class RequestAlertsOut(Schema):
    alerts: list[RequestAlertOut]
