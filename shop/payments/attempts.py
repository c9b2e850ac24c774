"""Asking a buyer for money. The payment is written down first, and Paystack is called after."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import NoReturn

from sqlalchemy import select

from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, ShopError
from shop.core.hooks import Hook
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.runtime import config
from shop.orders import lifecycle
from shop.orders.models import Order, PaymentMethod
from shop.payments import cards, ledger, paystack, refusals
from shop.payments.models import Payment, PaymentState, SavedCard
from shop.payments.paystack import PaystackDown, PaystackRefused
from shop.payments.settings import mode
from shop.payments.settlement import IN_FLIGHT, next_check, settle


@dataclass(frozen=True)
class WayBack:
    """Where Paystack sends the buyer."""

    after_paying: str
    after_cancelling: str


WayBackFor = Callable[[Order], WayBack]

# More fields for the request that starts a payment, such as its split.
further_terms: Hook[[Payment], dict[str, object]] = Hook()


@dataclass(frozen=True)
class Attempt:
    payment: Payment
    is_new: bool


def attempt_for(
    order: Order, *, card: SavedCard | None = None, save_card_for: int | None = None
) -> Attempt:
    """The locked order's payment that is under way, or else a new one."""
    card_id = card.id if card else None
    if payment := _charge_under_way(order) or _open_pay_page(order, card_id):
        payment.save_card_for = save_card_for
        return Attempt(payment, is_new=False)
    payment = ledger.open_payment(
        order,
        PaymentMethod.PAYSTACK,
        mode=mode(),
        check_at=next_check(clock.now()),
        card_id=card_id,
        save_card_for=save_card_for,
    )
    ledger.record(payment, "started", "checkout")
    return Attempt(payment, is_new=True)


def require_no_other_charge(order: Order) -> None:
    """A card charged for the cart on other terms may yet have paid for the same goods."""
    others = (
        select(Payment.id)
        .join(Payment.order)
        .where(
            Order.cart_id == order.cart_id,
            Order.id != order.id,
            Payment.state == PaymentState.PENDING,
            Payment.card_id.is_not(None),
            Payment.authorization_url == "",
            Payment.created_at > clock.now() - IN_FLIGHT,
        )
    )
    if db.session.scalar(others.limit(1)):
        detail = _(
            "We are still finding out whether your card was charged a moment ago. "
            "So that you do not pay twice, please try again in a few minutes."
        )
        raise Conflict("payment_under_way", _("A payment is under way"), detail=detail)


def carry_out(attempt: Attempt, way_back: WayBackFor) -> Payment:
    """Call it after the commit. The buyer goes to the payment's `authorization_url`, if any."""
    payment, payment_id = attempt.payment, attempt.payment.id
    if payment.card_id:
        return _charge_card(attempt, way_back)
    if not attempt.is_new:
        return payment
    try:
        url = paystack.initialize(_request(payment, way_back))
    except (PaystackDown, PaystackRefused) as error:
        _fail(payment_id, error)  # Nobody was shown a page, so nobody can pay it.
    return _keep_pay_page(payment_id, url)


def _request(payment: Payment, way_back: WayBackFor) -> dict[str, object]:
    number = {"display_name": "Order", "variable_name": "order", "value": payment.order.number}
    way = way_back(payment.order)
    further = {name: value for terms in further_terms(payment) for name, value in terms.items()}
    return further | {
        "reference": payment.reference,
        "email": payment.order.email,
        "amount": payment.amount,
        "currency": payment.currency,
        "callback_url": way.after_paying,
        "metadata": {"cancel_action": way.after_cancelling, "custom_fields": [number]},
    }


def _pending(order: Order) -> list[Payment]:
    return [
        payment
        for payment in ledger.payments_of(order)
        if payment.state is PaymentState.PENDING and payment.mode == mode()
    ]


def _open_pay_page(order: Order, card_id: int | None) -> Payment | None:
    """With a card, it is the page where that card's bank asks for the buyer."""
    # Paystack does not say how long a page lasts, so an old one is not offered again.
    fresh = clock.now() - timedelta(seconds=config.stock_hold_seconds)
    pages = (each for each in _pending(order) if each.authorization_url and each.card_id == card_id)
    return next((each for each in pages if each.created_at > fresh), None)


def _charge_under_way(order: Order) -> Payment | None:
    """A charge whose outcome is unknown. Until it is known, another could take the money twice."""
    charges = (each for each in _pending(order) if each.card_id)
    return next((each for each in charges if not each.authorization_url), None)


def _charge_card(attempt: Attempt, way_back: WayBackFor) -> Payment:
    payment, payment_id = attempt.payment, attempt.payment.id
    if attempt.is_new:
        request = _request(payment, way_back) | cards.credentials(payment.card_id)
        try:
            if url := paystack.charge_authorization(request):
                return _keep_pay_page(payment_id, url)
        except PaystackRefused as error:
            _fail(payment_id, error)
        except PaystackDown:
            pass  # It may have gone through. Asking settles that, now or at reconciliation.
    with suppress(PaystackDown):
        settle(payment, "checkout")
    if payment.state is PaymentState.FAILED:
        detail = _("Your card was declined. Try another way to pay.")
        raise ShopError("card_declined", _("Card declined"), detail=detail)
    return payment


@atomic
def _keep_pay_page(payment_id: int, url: str) -> Payment:
    """Of two requests that raced, the first to get a page wins, and both buyers' tabs go there."""
    payment = ledger.lock_payment(payment_id)
    paid = next((each for each in ledger.payments_of(payment.order) if each.paid_for_order), None)
    winner = paid or _open_pay_page(payment.order, payment.card_id)
    if winner:
        with speaking(STAFF_LANGUAGE):
            _abandon(payment, _("Replaced by %(reference)s", reference=winner.reference))
        return winner
    payment.authorization_url = url
    return payment


def _fail(payment_id: int, error: PaystackDown | PaystackRefused) -> NoReturn:
    _give_up(payment_id, error)
    if isinstance(error, PaystackRefused) and error.is_about_the_split:
        refusals.of_split(payment_id, error)
    if isinstance(error, PaystackRefused) and error.is_about_the_key:
        refusals.of_key()
    raise error


@atomic
def _give_up(payment_id: int, error: PaystackDown | PaystackRefused) -> None:
    payment = ledger.lock_payment(payment_id)
    with speaking(STAFF_LANGUAGE):  # The error's own words are the buyer's.
        _abandon(payment, error.explain())
    if payment.order.placed_at is None and not _pending(payment.order):
        lifecycle.release(payment.order)


def _abandon(payment: Payment, reason: str) -> None:
    if payment.state is not PaymentState.RECEIVED:
        payment.state, payment.check_at = PaymentState.ABANDONED, None
        ledger.record(payment, "abandoned", "checkout", reason)
