"""`oja check`: whether money and stock add up.

Each check is one statement, so it sees one moment of a busy store.
"""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, case, exists, func, or_, select

from shop.catalog.models import Variant
from shop.core.database import db
from shop.core.hooks import Hook
from shop.inventory.models import Reason, StockMovement
from shop.orders.models import Order, OrderLine, OrderStatus, PaymentStatus, order_number
from shop.payments.models import Payment, PaymentEvent, PaymentState
from shop.payments.refunds.models import (
    Refund,
    RefundLine,
    RefundProgress,
    RefundRoute,
    RefundStatus,
)

_STANDS = Refund.progress.has(RefundProgress.status != RefundStatus.FAILED)

other_discrepancies: Hook[[], Iterator[str]] = Hook()


def discrepancies() -> Iterator[str]:
    for fault, wrong in _stock_checks().items():
        for variant_id in db.session.scalars(select(Variant.id).where(wrong)):
            yield f"Variant {variant_id}: {fault}"
    for fault, wrong in _order_checks().items():
        for order_id in db.session.scalars(select(Order.id).where(wrong)):
            yield f"Order {order_number(order_id)}: {fault}"
    for fault, wrong in _payment_checks().items():
        for reference in db.session.scalars(select(Payment.reference).where(wrong)):
            yield f"Payment {reference}: {fault}"
    for fault, wrong in _refund_checks().items():
        for reference in db.session.scalars(select(Refund.reference).where(wrong)):
            yield f"Refund {reference}: {fault}"
    for found in other_discrepancies():
        yield from found


def _stock_checks() -> dict[str, ColumnElement[bool]]:
    moved = _sum(StockMovement.change, StockMovement.variant_id == Variant.id)
    return {"its stock is not the sum of its movements": Variant.on_hand != moved}


def _order_checks() -> dict[str, ColumnElement[bool]]:
    def lines(amount: SQLColumnExpression[int]) -> ColumnElement[Any]:
        return _sum(amount, OrderLine.order_id == Order.id)

    def added(tax: SQLColumnExpression[int]) -> ColumnElement[Any]:
        return case((Order.tax_included, 0), else_=tax)

    is_paid = Order.payment_status != PaymentStatus.UNPAID
    has_payment = exists().where(Payment.paid_order_id == Order.id)
    goods_and_delivery = Order.subtotal - Order.discount + Order.delivery
    return {
        "its lines do not add up to its totals": or_(
            Order.subtotal != lines(OrderLine.unit_price * OrderLine.quantity),
            Order.discount != lines(OrderLine.discount),
            Order.tax != lines(OrderLine.tax) + Order.delivery_tax,
            Order.total != lines(OrderLine.total) + Order.delivery + added(Order.delivery_tax),
            Order.total != goods_and_delivery + added(Order.tax),
        ),
        "it is marked paid, but no payment paid for it": is_paid & ~has_payment,
        "a payment paid for it, but it is marked unpaid": ~is_paid & has_payment,
        "it is completed, but unpaid": (Order.status == OrderStatus.COMPLETED) & ~is_paid,
        "it is paid, but was never placed or took no goods": is_paid
        & or_(Order.placed_at.is_(None), Order.stock_taken_at.is_(None)),
        "the stock it took is not what it ordered": Order.id.in_(_orders_with_wrong_stock()),
        **_order_refund_checks(),
    }


def _order_refund_checks() -> dict[str, ColumnElement[bool]]:
    its_refunds = (Refund.order_id == Order.id) & Refund.for_order & _STANDS
    standing = select(Refund.id).where(_STANDS)
    units = _sum(
        RefundLine.quantity,
        (RefundLine.order_line_id == OrderLine.id) & RefundLine.refund_id.in_(standing),
    )
    status = case(
        (Order.refunded == Order.total, PaymentStatus.REFUNDED.value),
        else_=PaymentStatus.PARTLY_REFUNDED.value,
    )
    says_refunded = Order.payment_status.in_(
        (PaymentStatus.REFUNDED, PaymentStatus.PARTLY_REFUNDED)
    )
    return {
        "its refunds do not add up to what it says was refunded": (
            Order.refunded != _sum(Refund.amount, its_refunds)
        ),
        "its payment status does not match what was refunded": or_(
            (Order.refunded > 0) & (Order.payment_status != status),
            (Order.refunded == 0) & says_refunded,
        ),
        "more tax was refunded than it charged": Order.tax < _sum(Refund.tax, its_refunds),
        "more units were refunded than it sold": Order.id.in_(
            select(OrderLine.order_id).where(OrderLine.quantity < units)
        ),
    }


def _orders_with_wrong_stock() -> Select[Any]:
    """Untracked goods leave no movement. Any others are out at most once, and back no oftener."""
    sold = -func.sum(case((StockMovement.reason == Reason.SALE, StockMovement.change), else_=0))
    out = -func.sum(StockMovement.change)
    ordered = case((Order.stock_taken_at.is_(None), 0), else_=func.coalesce(OrderLine.quantity, 0))
    its_line = (OrderLine.order_id == Order.id) & (OrderLine.variant_id == StockMovement.variant_id)
    return (
        select(StockMovement.order_id)
        .join(Order, Order.id == StockMovement.order_id)
        .outerjoin(OrderLine, its_line)
        .group_by(StockMovement.order_id, StockMovement.variant_id)
        .having(or_(sold < func.max(ordered), out > func.max(ordered), out < 0))
        .correlate(None)
    )


def _payment_checks() -> dict[str, ColumnElement[bool]]:
    is_received = Payment.state == PaymentState.RECEIVED
    is_spent = Payment.paid_order_id.is_not(None)
    order_total = select(Order.total).where(Order.id == Payment.order_id).scalar_subquery()
    receipts = select(func.count()).where(PaymentEvent.payment_id == Payment.id)
    receipts = receipts.where(PaymentEvent.kind == "received")
    return {
        "it was received, but neither paid for an order nor was shown to staff": is_received
        & ~is_spent
        & Payment.problem.is_(None),
        "it paid for an order without being received in full": is_spent
        & or_(
            ~is_received,
            Payment.paid_order_id != Payment.order_id,
            Payment.received != order_total,
        ),
        "its history does not show it received exactly as often as it was": (
            receipts.scalar_subquery() != case((is_received, 1), else_=0)
        ),
        "its refunds do not add up to what it says was refunded": (
            Payment.refunded != _sum(Refund.amount, (Refund.payment_id == Payment.id) & _STANDS)
        ),
    }


def _refund_checks() -> dict[str, ColumnElement[bool]]:
    goods = _sum(RefundLine.amount, RefundLine.refund_id == Refund.id)
    is_open = RefundProgress.status.not_in((RefundStatus.PROCESSED, RefundStatus.FAILED))
    unconfirmed = RefundProgress.gateway_id.is_(None) & RefundProgress.status.not_in(
        (RefundStatus.QUEUED, RefundStatus.FAILED)
    )
    return {
        "its parts come to more than its amount": or_(
            goods + Refund.delivery > Refund.amount, Refund.tax > Refund.amount
        ),
        "it is under way, but nothing is following it": Refund.progress.has(
            is_open & RefundProgress.check_at.is_(None)
        ),
        "it is marked as sent, but Paystack never confirmed it": (
            (Refund.route == RefundRoute.PAYSTACK) & Refund.progress.has(unconfirmed)
        ),
    }


def _sum(amount: SQLColumnExpression[int], belongs: ColumnElement[bool]) -> ColumnElement[Any]:
    return select(func.coalesce(func.sum(amount), 0)).where(belongs).scalar_subquery()
