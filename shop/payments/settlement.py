"""The one way money from Paystack is recognised.

The return page, the verify endpoint, the webhook and reconciliation all call `settle`. It believes
only what Paystack answers when asked, and any number of calls at once have the effect of one.
"""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, select

from shop.core import clock
from shop.core.database import atomic, db
from shop.inventory.stock import OutOfStock
from shop.orders.models import OrderStatus, PaymentStatus
from shop.payments import cards, ledger, paystack, problems
from shop.payments.models import Payment, PaymentState, Problem
from shop.payments.paystack import Charge
from shop.payments.settings import mode, secret_key

OPEN = (PaymentState.PENDING, PaymentState.FAILED)
MONEY_MOVED = ("success", "reversed", "reversal-pending")
ASK_FOR = timedelta(days=7)
SOONEST_CHECK, LATEST_CHECK = timedelta(minutes=2), timedelta(hours=6)
# A reference Paystack does not know may be one that is on its way there.
IN_FLIGHT = timedelta(minutes=10)
LAST_TRIES = 3


def settle(payment: Payment, source: str) -> Payment:
    if payment.state is PaymentState.RECEIVED:
        return payment
    payment_id = payment.id
    return _apply(payment_id, paystack.verify(payment.reference), source)


def find_unheard_money(orders: ColumnElement[bool], source: str) -> Payment | None:
    """Ask about these orders' last open payments before treating the orders as unpaid.

    Gives the first that turns out to have been paid.
    """
    could_be_paid = (Payment.authorization_url != "") | Payment.card_id.is_not(None)
    tries = select(Payment).join(Payment.order).where(orders, could_be_paid)
    tries = tries.where(Payment.state.in_(OPEN), Payment.mode == mode())
    for payment in db.session.scalars(tries.order_by(Payment.id.desc()).limit(LAST_TRIES)).all():
        if secret_key() and settle(payment, source).state is PaymentState.RECEIVED:
            return payment
    return None


def next_check(started_at: datetime) -> datetime:
    age = clock.now() - started_at
    return clock.now() + max(SOONEST_CHECK, min(age / 2, LATEST_CHECK))


@atomic
def _apply(payment_id: int, charge: Charge | None, source: str) -> Payment:
    payment = ledger.lock_payment(payment_id)
    if payment.state is PaymentState.RECEIVED:
        return payment
    if charge and charge.status in MONEY_MOVED:
        _take_money(payment, charge, source)
        ledger.money_arrived(payment)
    else:
        _keep_waiting(payment, charge, source)
    return payment


def _take_money(payment: Payment, charge: Charge, source: str) -> None:
    # Where the account passes its fees on, `amount` is more than was asked for.
    received = min(charge.amount, charge.requested_amount or charge.amount)
    ledger.receive(payment, received, charge.currency[:8], source)
    payment.buyer_fees = charge.amount - received
    payment.merchant_fees = max(0, (charge.fees or 0) - payment.buyer_fees)
    payment.channel, payment.gateway_id = charge.channel[:40], charge.id[:24]

    if problem := _problem_with(payment, charge):
        problems.flag(payment, problem, source)
        return
    try:
        ledger.pay_for_order(payment)
    except OutOfStock:
        problems.flag(payment, Problem.LATE, source)
    else:
        cards.keep_if_asked(payment, charge.authorization)


def _problem_with(payment: Payment, charge: Charge) -> Problem | None:
    order = payment.order
    is_still_wanted = order.has_lapsed and order.email  # Closing an account erases the address.
    findings = {
        Problem.WRONG_MODE: charge.domain != payment.mode,
        Problem.REVERSED: charge.status != "success",
        Problem.WRONG_CURRENCY: charge.currency != payment.currency,
        Problem.DUPLICATE: order.payment_status is not PaymentStatus.UNPAID,
        Problem.LATE: order.status is OrderStatus.CANCELLED and not is_still_wanted,
        Problem.SHORT: payment.received < payment.amount,
        Problem.EXCESS: payment.received > payment.amount,
    }
    return next((problem for problem, found in findings.items() if found), None)


def _keep_waiting(payment: Payment, charge: Charge | None, source: str) -> None:
    """Paystack's "abandoned" only means "not yet", and so does any status we do not know."""
    age = clock.now() - payment.created_at
    # It never reached Paystack, or it got its page from an account whose key has been replaced.
    unknown = charge is None and (payment.authorization_url or age > IN_FLIGHT)
    if (unknown and payment.mode == mode()) or age > ASK_FOR:
        state = PaymentState.ABANDONED
    elif charge and charge.status == "failed":
        state = PaymentState.FAILED
    elif charge and charge.status != "abandoned":
        state = PaymentState.PENDING  # The buyer is trying again on the same page.
    else:
        state = payment.state
    if state is not payment.state:
        payment.state = state
        ledger.record(payment, state, source, charge.gateway_response[:200] if charge else "")
    payment.check_at = None if state is PaymentState.ABANDONED else next_check(payment.created_at)
