"""Chargebacks. Staff answer them on Paystack's dashboard; the store warns, and keeps count."""

from sqlalchemy import select

from shop.core import clock
from shop.core.database import atomic, db
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.money import format_money
from shop.core.store import local_time
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import lifecycle
from shop.payments import ledger
from shop.payments.refunds import matching, records
from shop.payments.refunds.gateway import TheirDispute
from shop.payments.refunds.models import Dispute, RefundStatus


@atomic
@speaking(STAFF_LANGUAGE)
def apply(payment_id: int, theirs: TheirDispute, source: str) -> None:
    payment = records.lock_payment(payment_id)
    dispute = db.session.scalar(select(Dispute).filter_by(gateway_id=theirs.id))
    is_new = dispute is None
    if dispute is None:
        dispute = Dispute(payment=payment, gateway_id=theirs.id)
    elif dispute.resolved_at and (dispute.is_lost or theirs.resolution in ("", dispute.resolution)):
        return
    dispute.amount = theirs.refund_amount or payment.received
    dispute.category, dispute.due_at = theirs.category[:40], theirs.due_at
    db.session.add(dispute)
    if theirs.status == "resolved":
        _resolve(dispute, theirs.resolution[:40], source)
        return
    is_answered = theirs.status == "awaiting-bank-feedback"
    dispute.answered_at = (dispute.answered_at or clock.now()) if is_answered else None
    if is_new:
        _tell(dispute, "dispute_opened", what_to_do(dispute), source)


def what_to_do(dispute: Dispute) -> str:
    if dispute.answered_at:
        return _("You have answered, and the buyer's bank is deciding.")
    if dispute.due_at is None:
        return _("Answer it on your Paystack dashboard now, or the buyer gets the money back.")
    return _(
        "Answer it on your Paystack dashboard by %(deadline)s, or the buyer gets the money back.",
        deadline=f"{local_time(dispute.due_at):%d %b %Y, %H:%M}",
    )


def _resolve(dispute: Dispute, resolution: str, source: str) -> None:
    dispute.resolution, dispute.resolved_at = resolution, clock.now()
    if dispute.is_lost:
        _tell(dispute, "dispute_lost", _("It ended with the money returned to the buyer."), source)
        matching.record_outside(dispute.payment, dispute.amount, RefundStatus.PROCESSED)
    elif resolution == "declined":
        _tell(dispute, "dispute_won", _("It has ended, and you keep the money."), source)
    else:
        advice = _("It has ended. Check the outcome on your Paystack dashboard before refunding.")
        _tell(dispute, "dispute_ended", advice, source)


def _tell(dispute: Dispute, kind: str, news: str, source: str) -> None:
    payment = dispute.payment
    message = _(
        "Dispute over %(amount)s for order #%(number)s (%(reference)s). %(news)s",
        amount=format_money(dispute.amount, payment.received_currency),
        number=payment.order.number,
        reference=payment.reference,
        news=news,
    )
    ledger.record(payment, kind, source, news)
    lifecycle.note(payment.order, kind, message, public=False)
    notify_staff(Topic.DISPUTE_OPENED, message, payment_id=payment.id)
