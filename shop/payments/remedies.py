"""What staff do about a payment that needs attention."""

from typing import Annotated

from pydantic import AfterValidator, Field

from shop.core import clock
from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Text
from shop.core.numerals import westernise
from shop.inventory.stock import OutOfStock
from shop.orders import lifecycle
from shop.orders.models import PaymentMethod
from shop.payments import ledger
from shop.payments.concerns import Remedy, can_supply
from shop.payments.models import Payment
from shop.payments.refunds import following, gateway, issuing, matching, records, sending
from shop.payments.refunds.issuing import RefundRequest
from shop.payments.refunds.models import Refund, RefundStatus
from shop.payments.refunds.shares import Share
from shop.payments.register import file_of
from shop.staff.audit import audit
from shop.staff.models import Staff


def _account_number(text: str) -> str:
    digits = westernise(text).replace(" ", "")
    if not (digits.isascii() and digits.isdecimal() and len(digits) >= 6):
        raise ValueError(_("Enter the account number, in digits."))
    return digits


class HowItWasSettled(Input):
    note: Annotated[str, Text(500)]


class RefundRetry(Input):
    by_hand: bool = Field(False, description="You paid it back yourself: leave Paystack out.")


class BuyersAccount(Input):
    bank_id: Id
    account_number: Annotated[
        str, Text(34), AfterValidator(_account_number), Field(examples=["0123456789"])
    ]


def check(staff: Staff, payment_id: int) -> None:
    """Ask Paystack now, and send any refund that is waiting."""
    payment = records.get_payment(payment_id)
    if payment.method is not PaymentMethod.PAYSTACK:
        raise Conflict("not_a_paystack_payment", _("This payment did not go through Paystack"))
    following.ask_paystack(payment, "staff")
    if any(each.status is RefundStatus.QUEUED for each in records.refunds_from(payment)):
        sending.catch_up(payment_id, "staff")
    _audit(staff, "payment.checked", payment)


@atomic
def refund_payment(staff: Staff, payment_id: int, request: RefundRequest) -> Refund:
    """Return what is left of money that never paid for an order."""
    payment = records.lock_payment(payment_id)
    if payment.paid_for_order:
        detail = _("This payment paid for its order. Refund the order instead.")
        raise Conflict("payment_spent", _("Payment belongs to an order"), detail=detail)
    return issuing.answered_before(payment, request) or issuing.issue(
        payment, Share(payment.received - payment.refunded), staff, request
    )


@atomic
def supply(staff: Staff, payment_id: int) -> None:
    """Let late money buy its order after all."""
    payment = ledger.lock_payment(records.get_payment(payment_id).id)
    if not can_supply(payment) or records.is_disputed(payment):
        raise _no_longer_applies()
    payment.resolved_at = clock.now()
    try:
        ledger.pay_for_order(payment, staff)
    except OutOfStock:
        detail = _("The goods are not all in stock and on sale. Restock them, or refund the money.")
        raise OutOfStock(detail) from None
    ledger.record(payment, "supplied", "staff", staff=staff)
    _audit(staff, "payment.supplied", payment)


@atomic
def resolve_payment(staff: Staff, payment_id: int, how: HowItWasSettled) -> None:
    payment = records.lock_payment(payment_id)
    _require(Remedy.RESOLVE, payment)
    payment.resolved_at = clock.now()
    _note_resolved(staff, payment, how.note)


@atomic
def resolve_refund(staff: Staff, refund_id: int, how: HowItWasSettled) -> None:
    refund = records.lock_refund(refund_id)
    _require(Remedy.RESOLVE, refund.payment, refund)
    refund.progress.resolved_at = clock.now()
    _note_resolved(staff, refund.payment, f"{refund.reference} {how.note}")


@atomic
def retry_refund(staff: Staff, refund_id: int, retry: RefundRetry) -> Refund:
    """A new refund of the same things. Each failed refund gets one, so a repeat is harmless."""
    failed = records.lock_refund(refund_id)
    key = f"again:{failed.reference}"
    request = RefundRequest(request_key=key, by_hand=retry.by_hand, reason=failed.reason[:500])
    if earlier := issuing.answered_before(failed.payment, request):
        return earlier
    _require(Remedy.RETRY, failed.payment, failed)
    left = records.refundable(failed.order)
    if failed.lines or failed.delivery:
        delivery = bool(failed.delivery)
        share = issuing.take_chosen(failed.order, left, failed.quantities, delivery=delivery)
    else:
        share = left.take_amount(min(failed.amount, left.amount))
    return issuing.issue(failed.payment, share, staff, request, in_place_of=failed)


@atomic
def abandon_refund(staff: Staff, refund_id: int) -> None:
    """For one that Paystack never confirmed, once staff have seen that it is not there."""
    refund = records.lock_refund(refund_id)
    _require(Remedy.ABANDON, refund.payment, refund)
    if sending.may_be_on_its_way(refund, clock.now()):
        detail = _("It was sent again a moment ago. Wait ten minutes, then look at Paystack.")
        raise Conflict("refund_in_flight", _("Refund may be on its way"), detail=detail)
    records.move(refund, RefundStatus.FAILED, "staff", _("Staff stopped it."), staff)
    _audit(staff, "payment.refund_stopped", refund.payment, refund=refund.reference)


def give_account(staff: Staff, refund_id: int, account: BuyersAccount) -> None:
    """Paystack takes this only while the refund is waiting for it, so a repeat moves no money."""
    refund = records.get_refund(refund_id)
    _require(Remedy.BANK_ACCOUNT, refund.payment, refund)
    # Before the call, so that a lost reply cannot hide who chose where the money went.
    facts = {"refund": refund.reference, **account.model_dump()}
    _audit(staff, "payment.refund_account_given", refund.payment, **facts)
    asked_at = clock.now()
    theirs = gateway.give_account(refund, account.bank_id, account.account_number)
    matching.apply(refund.payment_id, [theirs], asked_at, "staff")


def _require(remedy: Remedy, payment: Payment, refund: Refund | None = None) -> None:
    about = refund.id if refund else None
    concerns = (each for each in file_of(payment.id).concerns if each.refund_id == about)
    if not any(remedy in each.actions for each in concerns):
        raise _no_longer_applies()


def _no_longer_applies() -> Conflict:
    detail = _("That cannot be done to this payment as it stands now.")
    return Conflict("action_does_not_apply", _("Action does not apply"), detail=detail)


def _note_resolved(staff: Staff, payment: Payment, note: str) -> None:
    ledger.record(payment, "resolved", "staff", note, staff)
    message = _("Payment %(ref)s dealt with: %(note)s", ref=payment.reference, note=note)
    lifecycle.note(payment.order, "payment_resolved", message, staff=staff, public=False)
    _audit(staff, "payment.resolved", payment, note=note)


@atomic
def _audit(staff: Staff, action: str, payment: Payment, **facts: object) -> None:
    audit(staff, action, payment.id, payment.reference, after=facts)
