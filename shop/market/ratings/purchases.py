"""What earns a rating: a completed deal, or a seller's parcel that was delivered."""

from dataclasses import dataclass
from typing import Self

from pydantic import Field
from sqlalchemy import exists, select
from sqlalchemy.orm import contains_eager, joinedload

from shop.accounts.models import Customer
from shop.core.database import db
from shop.core.errors import Conflict, Forbidden, Invalid, NotFound
from shop.core.i18n import _
from shop.core.inputs import Id, Input
from shop.fulfilment.dispatching import parcel_delivered
from shop.fulfilment.models import Parcel
from shop.fulfilment.parcels import parcels_of
from shop.market.ratings.models import SellerRating
from shop.market.requests.deals import deal_completed
from shop.market.requests.finding import own_deal
from shop.market.requests.models import Deal, DealStatus
from shop.market.sellers.finding import get_seller
from shop.market.sellers.models import Seller
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.orders.models import Order

MOST_AWAITED = 20  # Of deals, and of parcels.


class WhichPurchase(Input):
    deal_id: Id | None = None
    order_id: Id | None = Field(None, description="In place of `deal_id`.")
    seller_id: Id | None = Field(None, description="Needed if the order has several sellers.")


@dataclass(frozen=True)
class Purchase:
    seller: Seller
    title: str
    deal_id: int | None = None
    order_id: int | None = None

    @classmethod
    def of_deal(cls, deal: Deal) -> Self:
        return cls(deal.seller, deal.request.title, deal_id=deal.id)

    @classmethod
    def of_parcel(cls, parcel: Parcel, seller: Seller) -> Self:
        title = ", ".join(line.full_name for line in parcel.lines)
        return cls(seller, title, order_id=parcel.order_id)

    @property
    def key(self) -> dict[str, int | None]:
        return {"deal_id": self.deal_id, "order_id": self.order_id, "seller_id": self.seller.id}

    @property
    def path(self) -> str:
        if self.deal_id:
            return f"/account/deals/{self.deal_id}"
        return f"/account/orders/{self.order_id}"

    @property
    def rating_path(self) -> str:
        if self.deal_id:
            return f"/account/rate?deal_id={self.deal_id}"
        return f"/account/rate?order_id={self.order_id}&seller_id={self.seller.id}"


def find_purchase(buyer: Customer, which: WhichPurchase) -> Purchase:
    if which.deal_id and not which.order_id:
        return _completed_deal(buyer, which.deal_id)
    if which.order_id and not which.deal_id:
        return _delivered_parcel(buyer, which.order_id, which.seller_id)
    raise Invalid(deal_id=_("Name either a deal or an order."))


def awaiting_rating(buyer: Customer, order_id: int | None = None) -> list[Purchase]:
    """The latest deals and then the latest parcels, or only the parcels of one order."""
    rated = exists().where(
        SellerRating.order_id == Parcel.order_id, SellerRating.seller_id == Parcel.seller_id
    )
    parcels = (
        select(Parcel, Seller)
        .join(Parcel.order)
        .join(Seller, Seller.id == Parcel.seller_id)
        .where(Order.customer_id == buyer.id, Parcel.delivered_at.is_not(None))
        .where(Seller.trading(), ~rated, *([Order.id == order_id] if order_id else []))
        .options(contains_eager(Parcel.order).selectinload(Order.lines))
    )
    found = db.session.execute(parcels.order_by(Parcel.id.desc()).limit(MOST_AWAITED))
    delivered = [Purchase.of_parcel(*each) for each in found]
    return delivered if order_id else _unrated_deals(buyer) + delivered


def _unrated_deals(buyer: Customer) -> list[Purchase]:
    deals = (
        select(Deal)
        .filter_by(buyer_id=buyer.id, status=DealStatus.COMPLETED)
        .where(Deal.seller.has(Seller.trading()), ~exists().where(SellerRating.deal_id == Deal.id))
        .options(joinedload(Deal.seller), joinedload(Deal.request))
    )
    found = db.session.scalars(deals.order_by(Deal.id.desc()).limit(MOST_AWAITED))
    return [Purchase.of_deal(each) for each in found]


def _completed_deal(buyer: Customer, deal_id: int) -> Purchase:
    deal = own_deal(buyer, deal_id)
    if deal.buyer_id != buyer.id:
        raise Forbidden(_("Only the buyer can do this."))
    if deal.status is not DealStatus.COMPLETED:
        raise Conflict("deal_not_completed", _("Only a completed deal can be rated."))
    return Purchase.of_deal(deal)


def _delivered_parcel(buyer: Customer, order_id: int, seller_id: int | None) -> Purchase:
    order = db.session.scalar(select(Order).filter_by(id=order_id, customer_id=buyer.id))
    if order is None:
        raise NotFound("order_not_found", _("Order not found"))
    by_seller = {each.seller_id: each for each in parcels_of(order) if each.seller_id}
    if seller_id is None and len(by_seller) == 1:
        [seller_id] = by_seller
    if seller_id is None or seller_id not in by_seller:
        raise Invalid(seller_id=_("Name a seller who sent part of this order."))
    if by_seller[seller_id].delivered_at is None:
        raise Conflict("not_delivered", _("You can rate the seller once their parcel has come."))
    return Purchase.of_parcel(by_seller[seller_id], get_seller(seller_id))


@deal_completed.add
def _ask_after_deal(deal: Deal) -> None:
    _ask(deal.buyer, Purchase.of_deal(deal))


@parcel_delivered.add
def _ask_after_delivery(parcel: Parcel) -> None:
    if parcel.seller_id and parcel.order.customer:
        _ask(parcel.order.customer, Purchase.of_parcel(parcel, get_seller(parcel.seller_id)))


def _ask(buyer: Customer, bought: Purchase) -> None:
    def title() -> str:
        return _("How was %(seller)s? Leave a rating", seller=bought.seller.business_name)

    notify(buyer, Kind.RATING, title, bought.rating_path, body=bought.title, **bought.key)
