"""Reading refunds, and writing down each one and its steps. Writers hold the payment's lock."""

from collections import Counter

from sqlalchemy import Select, select
from sqlalchemy.orm import selectinload

from shop.core import clock
from shop.core.database import db, locked
from shop.core.errors import NotFound
from shop.core.hooks import Hook
from shop.core.i18n import _
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.orders import lifecycle
from shop.orders.models import Order, PaymentStatus
from shop.payments import ledger
from shop.payments.models import Payment
from shop.payments.refunds import telling
from shop.payments.refunds.models import (
    Dispute,
    Refund,
    RefundLine,
    RefundProgress,
    RefundRoute,
    RefundStatus,
)
from shop.payments.refunds.shares import Share, what_is_left
from shop.payments.settlement import next_check
from shop.staff.models import Staff

# It has been written down, or has failed. Its payment and order already count it so.
refunds_changed: Hook[[Refund], None] = Hook()


def all_refunds() -> Select[Refund]:
    lines = selectinload(Refund.lines).joinedload(RefundLine.order_line)
    return select(Refund).options(lines, selectinload(Refund.staff)).order_by(Refund.id)


def refunds_of(order: Order) -> list[Refund]:
    """Oldest first, and as they stand now even if they were read before the order was locked."""
    theirs = all_refunds().filter_by(order_id=order.id)
    return list(db.session.scalars(theirs.execution_options(populate_existing=True)))


def refunds_from(payment: Payment) -> list[Refund]:
    return [each for each in refunds_of(payment.order) if each.payment_id == payment.id]


def refundable(order: Order) -> Share:
    """What can still be refunded. Lines with no units left are left out."""
    return what_is_left(order, refunds_of(order))


def written_off(order: Order) -> Counter[int]:
    """By variant id: the units that staff refunded and chose not to restock.

    A dispute, or a refund on Paystack's dashboard, makes no such choice.
    """
    units: Counter[int] = Counter()
    for refund in refunds_of(order):
        if refund.stands and refund.route in (RefundRoute.PAYSTACK, RefundRoute.BY_HAND):
            for each in refund.lines:
                units[each.order_line.variant_id] += each.quantity - each.restocked
    return units


def get_order(order_id: int) -> Order:
    order = db.session.get(Order, order_id)
    if order is None:
        raise NotFound("order_not_found", _("Order not found"))
    return order


def get_payment(payment_id: int) -> Payment:
    payment = db.session.get(Payment, payment_id)
    if payment is None:
        raise NotFound("payment_not_found", _("Payment not found"))
    return payment


def get_refund(refund_id: int) -> Refund:
    refund = db.session.get(Refund, refund_id)
    if refund is None:
        raise NotFound("refund_not_found", _("Refund not found"))
    return refund


def lock_payment(payment_id: int) -> Payment:
    """After its order. A refund leaves the cart alone, so the caller need not have locked it."""
    lifecycle.lock_order(get_payment(payment_id).order_id)
    return db.session.scalars(locked(select(Payment).filter_by(id=payment_id))).one()


def lock_refund(refund_id: int) -> Refund:
    payment = lock_payment(get_refund(refund_id).payment_id)
    return next(each for each in refunds_from(payment) if each.id == refund_id)


def is_disputed(payment: Payment) -> bool:
    still_open = select(Dispute.id).filter_by(payment_id=payment.id, resolved_at=None)
    return db.session.scalar(still_open.limit(1)) is not None


def write_down(
    payment: Payment,
    share: Share,
    route: RefundRoute,
    status: RefundStatus,
    *,
    restock: bool = False,
    staff: Staff | None = None,
    gateway_id: str | None = None,
    **values: object,
) -> Refund:
    lines = [
        RefundLine(
            order_line=each.line,
            quantity=each.quantity,
            amount=each.amount,
            tax=each.tax,
            restocked=each.quantity if restock else each.restocked,
            newly_restocked=each.quantity - each.restocked if restock else 0,
        )
        for each in share.lines
    ]
    refund = Refund(
        order=payment.order,
        payment=payment,
        for_order=payment.paid_for_order,
        route=route,
        currency=payment.received_currency,
        amount=share.amount,
        tax=share.tax,
        delivery=share.delivery,
        delivery_tax=share.delivery_tax,
        staff=staff,
        lines=lines,
        progress=RefundProgress(status=status, gateway_id=gateway_id),
        **values,
    )
    db.session.add(refund)
    db.session.flush()
    if restock:
        units = {each.order_line.variant_id: each.newly_restocked for each in lines}
        stock.put_back(payment.order_id, units, Reason.RETURN, staff, written_off(payment.order))
    _count(payment, refund.amount)
    _note_step(refund, "staff" if staff else route, staff)
    telling.announce(refund)
    refunds_changed(refund)
    return refund


def move(
    refund: Refund, status: RefundStatus, source: str, detail: str = "", staff: Staff | None = None
) -> None:
    """A failed refund never moves again: its amount may have been refunded since."""
    progress = refund.progress
    if progress.status in (status, RefundStatus.FAILED):
        return
    progress.status, progress.detail, progress.changed_at = status, detail, clock.now()
    progress.resolved_at = None
    if status is RefundStatus.FAILED:
        _count(refund.payment, -refund.amount)
    _note_step(refund, source, staff)
    telling.announce_step(refund)
    if status is RefundStatus.FAILED:
        refunds_changed(refund)


def _note_step(refund: Refund, source: str, staff: Staff | None) -> None:
    progress = refund.progress
    progress.check_at = None if progress.status.has_ended else next_check(refund.created_at)
    detail = f"{refund.reference} {progress.detail}".strip()
    ledger.record(refund.payment, f"refund_{progress.status}", source, detail, staff)


def _count(payment: Payment, change: int) -> None:
    payment.refunded += change
    all_returned = payment.refunded == payment.received
    if not payment.paid_for_order:
        payment.resolved_at = clock.now() if all_returned else None
        return
    order = payment.order
    order.refunded = payment.refunded
    if not order.refunded:
        order.payment_status = PaymentStatus.PAID
    else:
        order.payment_status = (
            PaymentStatus.REFUNDED if all_returned else PaymentStatus.PARTLY_REFUNDED
        )
