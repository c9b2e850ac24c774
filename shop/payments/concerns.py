"""What about a payment needs a person, in plain words, and what would settle it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from shop.core.i18n import _
from shop.core.money import format_money
from shop.orders.models import PaymentStatus
from shop.payments.models import Payment, Problem
from shop.payments.problems import PROBLEM_NAMES
from shop.payments.refunds.disputes import what_to_do
from shop.payments.refunds.following import is_overdue
from shop.payments.refunds.models import Dispute, Refund, RefundStatus


class Remedy(StrEnum):
    REFUND = "refund"
    SUPPLY = "supply"
    RESOLVE = "resolve"
    CHECK = "check"
    RETRY = "retry"
    BANK_ACCOUNT = "bank_account"
    ABANDON = "abandon"


@dataclass(frozen=True)
class Concern:
    kind: str
    title: str
    explanation: str
    actions: Sequence[Remedy]  # The usual one first.
    refund_id: int | None = None


def concerns_of(
    payment: Payment, refunds: Sequence[Refund], disputes: Sequence[Dispute]
) -> list[Concern]:
    concerns = [_of_dispute(each) for each in disputes if not each.resolved_at]
    if payment.problem and not payment.resolved_at:
        concerns.append(_of_problem(payment, payment.problem, refunds, disputed=bool(concerns)))
    unresolved = (each for each in refunds if not each.progress.resolved_at)
    return concerns + [found for each in unresolved if (found := _of_refund(each, refunds))]


def can_supply(payment: Payment) -> bool:
    """Whether the goods are there is known only on trying."""
    order = payment.order
    return (
        payment.problem is Problem.LATE
        and payment.resolved_at is None
        and (payment.received, payment.refunded) == (order.total, 0)
        and order.payment_status is PaymentStatus.UNPAID
        and order.stock_taken_at is None
        and not order.is_bespoke  # It was withdrawn by what looks after it.
    )


def can_retry(failed: Refund, refunds: Sequence[Refund]) -> bool:
    """Not once a refund made since may have been for the same thing."""
    since = (each for each in refunds if each.created_at >= failed.progress.changed_at)
    return not any(each.id > failed.id and each.stands and each.overlaps(failed) for each in since)


def _of_dispute(dispute: Dispute) -> Concern:
    amount = format_money(dispute.amount, dispute.payment.received_currency)
    what = _("The buyer has asked their bank for %(amount)s back.", amount=amount)
    return Concern("disputed", _("Disputed"), f"{what} {what_to_do(dispute)}", [Remedy.CHECK])


def _of_problem(
    payment: Payment, problem: Problem, refunds: Sequence[Refund], *, disputed: bool
) -> Concern:
    explanation = _explain(payment, problem)
    if refunds and not refunds[-1].stands:
        explanation += f" {_('Its last refund failed.')} {refunds[-1].progress.detail}"
    actions = [Remedy.REFUND, Remedy.RESOLVE]
    if disputed:
        actions = [Remedy.CHECK]
    elif can_supply(payment):
        actions = [Remedy.REFUND, Remedy.SUPPLY, Remedy.RESOLVE]
    elif problem is Problem.REVERSED and not refunds:
        actions = [Remedy.CHECK, Remedy.RESOLVE]
    return Concern(problem, str(PROBLEM_NAMES[problem]), explanation, actions)


def _explain(payment: Payment, problem: Problem) -> str:
    paid = format_money(payment.received, payment.received_currency)
    if payment.order.stock_taken_at and problem in (Problem.SHORT, Problem.EXCESS):
        due = format_money(payment.amount, payment.currency)
        return _("%(paid)s came in place of %(due)s, so it was not used.", paid=paid, due=due)
    match problem:
        case Problem.LATE if payment.order.paid_at:
            return _("%(paid)s came too late, and the order was then paid another way.", paid=paid)
        case Problem.LATE:
            return _(
                "%(paid)s came after the order was cancelled or its goods had gone. "
                "The buyer has paid and has nothing.",
                paid=paid,
            )
        case Problem.DUPLICATE:
            return _("The order was already paid for when another %(paid)s came.", paid=paid)
        case Problem.WRONG_MODE:
            return _(
                "%(paid)s came in Paystack's test mode for a live order, or the other way round, "
                "so the order did not go ahead. Test money needs no refund.",
                paid=paid,
            )
        case Problem.REVERSED:
            return _(
                "Some or all of %(paid)s was returned at Paystack before the store heard of the "
                "payment, so the order did not go ahead.",
                paid=paid,
            )
    return _(
        "The buyer paid %(paid)s, but the order costs %(due)s, so it did not go ahead.",
        paid=paid,
        due=format_money(payment.amount, payment.currency),
    )


def _of_refund(refund: Refund, refunds: Sequence[Refund]) -> Concern | None:
    payment, amount = refund.payment, format_money(refund.amount, refund.currency)
    if not refund.stands and refund.for_order and payment.refunded < payment.received:
        kind, title = "refund_failed", _("Refund failed")
        what = _("A refund of %(amount)s did not go through.", amount=amount)
        actions = [Remedy.RETRY, Remedy.RESOLVE]
        if not can_retry(refund, refunds):
            what += " " + _("Other money has gone back since. Refund any rest from the order.")
            actions = [Remedy.RESOLVE]
    elif refund.status is RefundStatus.NEEDS_ATTENTION:
        kind, title = "refund_needs_account", _("Refund needs a bank account")
        what = _(
            "Paystack cannot return %(amount)s the way it came. Ask the buyer for their bank and "
            "account number.",
            amount=amount,
        )
        actions = [Remedy.BANK_ACCOUNT, Remedy.CHECK]
    elif is_overdue(refund):
        kind, title = "refund_stuck", _("Refund is stuck")
        if refund.status is RefundStatus.QUEUED:
            what = _("Paystack has not confirmed taking a refund of %(amount)s.", amount=amount)
            actions = [Remedy.CHECK, Remedy.ABANDON]
        else:
            what = _("Paystack has had a refund of %(amount)s for two weeks.", amount=amount)
            actions = [Remedy.CHECK, Remedy.RESOLVE]
    else:
        return None
    return Concern(kind, title, f"{what} {refund.progress.detail}".strip(), actions, refund.id)
