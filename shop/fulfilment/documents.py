"""What an invoice and a packing slip say. Every amount is one the order or a refund froze."""

from dataclasses import dataclass

from shop.checkout.standing import standing_of
from shop.core.i18n import _
from shop.fulfilment import steps
from shop.orders.models import Order, OrderStatus, PaymentStatus
from shop.payments.refunds.models import Refund
from shop.payments.refunds.records import refundable, refunds_of
from shop.payments.settings import TransferTerms
from shop.pricing.tax import TaxSettings


@dataclass(frozen=True)
class Invoice:
    tax_number: str
    reference: str | None  # Of the payment that paid for it.
    refunds: list[Refund]
    due: int
    bank: TransferTerms | None


@dataclass(frozen=True)
class PackingLine:
    name: str
    sku: str | None
    quantity: int


@dataclass(frozen=True)
class PackingSlip:
    items: list[PackingLine]
    to_collect: int
    warning: str


def invoice_for(order: Order) -> Invoice:
    standing = standing_of(order)
    return Invoice(
        tax_number=TaxSettings.load().number,
        reference=standing.payment.reference if standing.payment and order.paid_at else None,
        refunds=[it for it in refunds_of(order) if it.for_order and it.stands and it.amount],
        due=order.total if order.status is OrderStatus.PENDING else 0,
        bank=standing.bank,
    )


def packing_slip_for(order: Order) -> PackingSlip:
    """Of the store's own goods. Units that have been refunded are not sent."""
    units, obstacle = units_left(order), steps.obstacle(order)
    lines = [line for line in order.lines if units[line.id] and not line.seller_id]
    if order.is_in_parcels and not (obstacle or lines):
        obstacle = _("There is nothing for you to pack in this order.")
    return PackingSlip(
        items=[PackingLine(line.full_name, line.sku, units[line.id]) for line in lines],
        to_collect=steps.to_collect(order),
        warning=obstacle and f"{obstacle} {_('Do not send it.')}",
    )


def units_left(order: Order) -> dict[int, int]:
    """By line id: the units that have not been refunded."""
    if order.payment_status is PaymentStatus.UNPAID:
        return {line.id: line.quantity for line in order.lines}
    return {line.id: 0 for line in order.lines} | refundable(order).quantities
