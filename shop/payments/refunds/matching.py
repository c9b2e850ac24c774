"""Bringing a payment's refunds into line with what Paystack says it has."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import select

from shop.core.database import atomic, db
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.money import format_money
from shop.payments import ledger
from shop.payments.models import Payment
from shop.payments.refunds import records, telling
from shop.payments.refunds.gateway import TheirRefund
from shop.payments.refunds.models import Dispute, Refund, RefundRoute, RefundStatus
from shop.payments.refunds.shares import Share


@atomic
def apply(payment_id: int, news: Sequence[TheirRefund], asked_at: datetime, source: str) -> None:
    payment = records.lock_payment(payment_id)
    ours = records.refunds_from(payment)
    disputes = db.session.scalars(select(Dispute.gateway_id).filter_by(payment_id=payment_id)).all()
    strangers = []
    for theirs in news:
        refund = _known_as(theirs, ours)
        if refund is None:
            if theirs.dispute not in disputes:  # That money is counted with its dispute.
                strangers.append(theirs)
        elif refund.stands:
            _follow(refund, theirs, asked_at, source)
        elif theirs.our_status is not RefundStatus.FAILED and asked_at > refund.progress.changed_at:
            record_outside(payment, theirs.amount, theirs.our_status, theirs.id)  # It came back.
    for theirs in strangers:
        if refund := _unanswered_like(theirs, ours):
            _follow(refund, theirs, asked_at, source)
        elif theirs.our_status is not RefundStatus.FAILED:
            record_outside(payment, theirs.amount, theirs.our_status, theirs.id)


@speaking(STAFF_LANGUAGE)
def record_outside(
    payment: Payment, amount: int, status: RefundStatus, gateway_id: str | None = None
) -> None:
    """Money that left without the store asking. With no `gateway_id`, a dispute took it."""
    for waiting in reversed(records.refunds_from(payment)):
        no_room = amount > payment.received - payment.refunded
        same_again = waiting.amount == amount and waiting.progress.sent_at is None
        if waiting.status is RefundStatus.QUEUED and (no_room or same_again):
            why = _("It was held back, because money had already been returned at Paystack.")
            records.move(waiting, RefundStatus.FAILED, "paystack", why)
    counted = min(amount, payment.received - payment.refunded)
    share = Share(counted)
    if counted and payment.paid_for_order:
        share = records.refundable(payment.order).take_amount(counted)
    route = RefundRoute.DASHBOARD if gateway_id else RefundRoute.DISPUTE
    refund = records.write_down(payment, share, route, status, gateway_id=gateway_id)
    if amount - counted > payment.buyer_fees:  # Fees the buyer paid were never counted as received.
        warning = _(
            "Paystack returned %(amount)s, which is more than was left. The buyer may have been "
            "repaid twice.",
            amount=format_money(amount, refund.currency),
        )
        ledger.record(payment, "over_refunded", "paystack", warning)
        telling.alert_staff(refund, warning)


def _known_as(theirs: TheirRefund, ours: Sequence[Refund]) -> Refund | None:
    by_id = (each for each in reversed(ours) if each.progress.gateway_id == theirs.id)
    by_name = (each for each in ours if not each.progress.gateway_id and theirs.names(each))
    return next(by_id, None) or next(by_name, None)


def _unanswered_like(theirs: TheirRefund, ours: Sequence[Refund]) -> Refund | None:
    """For when Paystack echoes neither reference nor note. All it had before ours was sent is on
    record, and only one is ever in doubt, so a new refund of that amount is taken to be ours."""
    in_doubt = (
        each for each in ours if each.status is RefundStatus.QUEUED and each.progress.sent_at
    )
    return next((each for each in in_doubt if each.amount == theirs.amount), None)


@speaking(STAFF_LANGUAGE)
def _follow(refund: Refund, theirs: TheirRefund, asked_at: datetime, source: str) -> None:
    progress, status = refund.progress, theirs.our_status
    progress.gateway_id = theirs.id
    is_fresh = asked_at >= progress.changed_at  # Answers can overtake one another.
    is_onward = progress.status is RefundStatus.QUEUED or (
        status.has_ended and not progress.status.has_ended
    )
    if is_fresh or is_onward:
        failed = status is RefundStatus.FAILED
        records.move(refund, status, source, _("Paystack could not pay it.") if failed else "")
