"""Money that could not pay for its order: the buyer is told the truth, and staff are called."""

from collections.abc import Iterator

from sqlalchemy import select

from shop.core.database import db
from shop.core.i18n import STAFF_LANGUAGE, _, _l, speaking
from shop.core.money import format_money
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import letters, lifecycle
from shop.orders.models import OrderStatus
from shop.payments import ledger
from shop.payments.models import Payment, Problem
from shop.payments.refunds.models import Refund, RefundStatus

PROBLEM_NAMES = {
    Problem.LATE: _l("Paid too late"),
    Problem.SHORT: _l("Paid too little"),
    Problem.EXCESS: _l("Paid too much"),
    Problem.DUPLICATE: _l("Paid twice"),
    Problem.WRONG_CURRENCY: _l("Paid in another currency"),
    Problem.WRONG_MODE: _l("Test and live payment mixed up"),
    Problem.REVERSED: _l("Reversed at Paystack"),
}


def flag(payment: Payment, problem: Problem, source: str) -> None:
    order = payment.order
    payment.problem = problem
    ledger.record(payment, "needs_attention", source, problem)
    with speaking(STAFF_LANGUAGE):
        summary = _(
            "%(problem)s: %(amount)s for order #%(number)s (%(reference)s)",
            problem=PROBLEM_NAMES[problem],
            amount=format_money(payment.received, payment.received_currency),
            number=order.number,
            reference=payment.reference,
        )
    lifecycle.note(order, "payment_problem", summary, public=False)
    notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, summary, payment_id=payment.id)
    with speaking(order.buyer_language):
        subject = _("About your payment for order %(number)s", number=order.number)
        quote_this = _("Your payment's reference is %(reference)s.", reference=payment.reference)
        letters.write_to_buyer(order, subject, [explain_to_buyer(payment), quote_this])


def explain_to_buyer(payment: Payment) -> str:
    """As things stand now: the order's page shows this long after the money came."""
    paid = format_money(payment.received, payment.received_currency)
    if payment.problem is Problem.REVERSED:
        return _("Your payment of %(paid)s was reversed before we could use it.", paid=paid)
    return " ".join([_why_unused(payment, paid), *_where_it_is(payment)])


def _why_unused(payment: Payment, paid: str) -> str:
    order, due = payment.order, format_money(payment.amount, payment.currency)
    match payment.problem:
        case Problem.DUPLICATE:
            return _("We received %(paid)s for an order that was already paid for.", paid=paid)
        case Problem.WRONG_MODE:
            return _("We could not use your payment of %(paid)s for this order.", paid=paid)
        case Problem.LATE if order.paid_at:
            return _("We received %(paid)s too late to use it for this order.", paid=paid)
        case Problem.LATE if order.status is OrderStatus.CANCELLED and not order.has_lapsed:
            return _("We received your %(paid)s, but your order has been cancelled.", paid=paid)
        case Problem.LATE:
            return _(
                "We received your %(paid)s, but by then your order had lapsed and we could no "
                "longer supply it.",
                paid=paid,
            )
    if order.stock_taken_at:  # Paid for another way, or to be paid on delivery.
        return _(
            "We received %(paid)s, which does not match the %(due)s we asked for, so we could not "
            "use it.",
            paid=paid,
            due=due,
        )
    return _(
        "We received %(paid)s, which does not match the %(due)s we asked for, so your order "
        "has not gone ahead.",
        paid=paid,
        due=due,
    )


def _where_it_is(payment: Payment) -> Iterator[str]:
    refunds = db.session.scalars(select(Refund).filter_by(payment_id=payment.id))
    returned = sum(each.amount for each in refunds if each.status is RefundStatus.PROCESSED)
    if returned:
        amount = format_money(returned, payment.received_currency)
        yield _("We have refunded %(amount)s to you.", amount=amount)
    if on_its_way := payment.refunded - returned:
        amount = format_money(on_its_way, payment.received_currency)
        yield _("%(amount)s is being returned to you.", amount=amount)
    if not payment.resolved_at:
        yield _("Your money is on record, and our staff will refund it or contact you.")
    elif not payment.refunded:
        yield _("Our staff have dealt with it.")
