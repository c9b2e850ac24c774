"""Paystack will not start a payment, and only staff can put that right. They hear once a day."""

from contextlib import suppress
from typing import NoReturn

from sqlalchemy.exc import IntegrityError

from shop.core import clock
from shop.core.database import atomic, transaction
from shop.core.errors import Unavailable
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.payments.paystack import PaystackRefused


def of_key() -> NoReturn:
    with suppress(IntegrityError), transaction():
        enqueue(report_refused_key, {}, key=f"refused key:{clock.now():%Y-%m-%d}")
    detail = _("We cannot take online payment just now. Please try later, or contact us.")
    raise Unavailable("gateway_unavailable", _("Payment service unavailable"), detail=detail)


def of_split(payment_id: int, refusal: PaystackRefused) -> NoReturn:
    facts = {"payment_id": payment_id, "reason": refusal.reason}
    with suppress(IntegrityError), transaction():
        enqueue(report_refused_split, facts, key=f"refused split:{clock.now():%Y-%m-%d}")
    detail = _("One of these sellers cannot be paid just now. Please try later, or contact us.")
    raise Unavailable("split_refused", _("A seller cannot be paid"), detail=detail)


@job("payments.report_refused_key")
@atomic
def report_refused_key() -> None:
    message = _("Paystack refuses the store's key, so nobody can pay online. Check it in Settings.")
    notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, message)


@job("payments.report_refused_split")
@atomic
def report_refused_split(payment_id: int, reason: str) -> None:
    message = _(
        "Paystack would not split a payment: %(reason)s Ask its sellers to enter their bank "
        "accounts again.",
        reason=reason,
    )
    notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, message, payment_id=payment_id)
