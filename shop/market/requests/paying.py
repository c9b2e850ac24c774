"""Paying for a deal. It has one order, which is split and refunded like any other."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.accounts.models import Customer
from shop.checkout import bespoke
from shop.checkout.bespoke import Bespoke
from shop.checkout.starting import Started
from shop.core.database import atomic, db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Blankable, Email, Input
from shop.market.requests import telling
from shop.market.requests.deals import lock_open_deal
from shop.market.requests.models import Deal
from shop.orders import lifecycle
from shop.orders.models import Order
from shop.payments.attempts import WayBackFor


class DealPayment(Input):
    email: Annotated[Email | None, Blankable] = Field(
        None, description="For the receipt. Needed only if the account has none."
    )


def pay_for_deal(
    buyer: Customer, deal_id: int, given: DealPayment, way_back: WayBackFor
) -> Started:
    return bespoke.pay(_order_for(buyer, deal_id, given.email or ""), way_back)


@atomic
def _order_for(buyer: Customer, deal_id: int, email: str) -> Order:
    deal = lock_open_deal(buyer, deal_id)
    if deal.paid_at:
        raise Conflict("deal_paid", _("This deal has already been paid for."))
    if not deal.can_be_paid:
        raise Conflict("seller_not_payable", _("This seller cannot be paid online."))
    if deal.order is None:
        thing = Bespoke(
            key=f"deal:{deal.id}",
            name=deal.request.title,
            price=deal.offer.price,
            return_path=deal.path,
            seller_id=deal.seller_id,
        )
        deal.order = bespoke.order_for(buyer, thing, email)
    return deal.order


@lifecycle.order_paid.add
def _tell_the_seller(order: Order) -> None:
    if order.is_bespoke and (deal := db.session.scalar(select(Deal).filter_by(order_id=order.id))):
        telling.of_payment(deal)
