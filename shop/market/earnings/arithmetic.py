"""What an order is worth to a seller, and how a payment is divided. Pure: no database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shop.core.money import portion, share
from shop.fulfilment.parcels import senders_of
from shop.orders.models import Order, OrderLine, OrderStatus, PaymentStatus
from shop.payments.refunds.models import Refund
from shop.payments.refunds.shares import what_is_left
from shop.pricing.totals import WHOLE

# Paystack's fee depends on the card, so the store keeps enough for the dearest: 4.5% and ₦100.
FEE_RATE = 450
FLAT_FEES = {"NGN": 100_00}
OTHER_FLAT_FEE = 1_00


@dataclass(frozen=True)
class Worth:
    goods: int  # At the seller's own prices, without tax.
    delivery: int
    basis_points: int

    @property
    def commission(self) -> int:
        return portion(self.goods, self.basis_points, WHOLE)

    @property
    def gross(self) -> int:
        return self.goods + self.delivery

    @property
    def net(self) -> int:
        return self.gross - self.commission


def worth_when_paid(order: Order, seller_id: int, basis_points: int) -> Worth:
    """Each sender has one parcel to send, so each gets the same part of the delivery fee."""
    senders = senders_of(order)
    parts = share(order.delivery_total - order.delivery_tax, [1] * len(senders))
    goods = sum(_value(line) for line in order.lines if line.seller_id == seller_id)
    return Worth(goods, parts[senders.index(seller_id)], basis_points)


def worth_now(
    order: Order, seller_id: int, basis_points: int, refunds: Sequence[Refund], *, was_sent: bool
) -> Worth:
    """What the paid order's refunds have left of `worth_when_paid`."""
    # With all the money back, goods that a coupon paid for are still sold if they were sent.
    is_called_off = order.payment_status is PaymentStatus.REFUNDED and not was_sent
    if order.status is OrderStatus.CANCELLED or is_called_off:
        return Worth(0, 0, basis_points)
    left = what_is_left(order, refunds)
    theirs = [each for each in left.lines if each.line.seller_id == seller_id]
    goods = sum(portion(_value(it.line), it.quantity, it.line.quantity) for it in theirs)
    delivery = 0
    if left.delivery and (theirs or was_sent):
        whole = worth_when_paid(order, seller_id, basis_points).delivery
        delivery = portion(whole, left.delivery, order.delivery_total)
    # A dispute, or a refund on Paystack's dashboard, names no goods, so it falls on all alike.
    named = sum(each.amount for each in left.lines) + left.delivery
    if left.amount < named:
        goods, delivery = (portion(each, left.amount, named) for each in (goods, delivery))
    return Worth(goods, delivery, basis_points)


def discount_on(order: Order, seller_id: int) -> int:
    return sum(line.discount for line in order.lines if line.seller_id == seller_id)


def room_for_sellers(total: int, currency: str) -> int:
    fee = -(-total * FEE_RATE // WHOLE) + FLAT_FEES.get(currency, OTHER_FLAT_FEE)
    return max(0, total - fee)


def divide(room: int, earned: Mapping[int, int], balances: Mapping[int, int]) -> dict[int, int]:
    """Each seller's share. Where the room is too little, this order comes before old balances."""
    for_order = [max(0, earned[each] + min(0, balances[each])) for each in earned]
    arrears = [max(0, balances[each]) for each in earned]
    for_order = fit(room, for_order)
    arrears = fit(room - sum(for_order), arrears)
    return {each: now + old for each, now, old in zip(earned, for_order, arrears, strict=True)}


def fit(room: int, amounts: Sequence[int]) -> list[int]:
    """The amounts, made smaller in proportion if they come to more than the room."""
    return share(min(room, sum(amounts)), amounts)


def _value(line: OrderLine) -> int:
    return line.total - line.tax + line.discount
