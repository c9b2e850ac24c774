"""A number joins an account once a code sent to it is entered. It belongs to one account."""

from datetime import datetime

from sqlalchemy.exc import IntegrityError

from shop.accounts import letters, texted_codes
from shop.accounts.codes import EnteredCode
from shop.accounts.customers import lock, require_active
from shop.accounts.identity import IdentityProof, confirm_identity
from shop.accounts.models import Customer, Medium, Purpose
from shop.accounts.phone_entry import CustomerNumber
from shop.accounts.texted_codes import CodeRefused
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.notifications.mail import send_mail
from shop.sms.sending import require_textable


class NewNumber(IdentityProof, CustomerNumber):
    pass


def pending_number(customer: Customer) -> str | None:
    return texted_codes.awaited_number(Purpose.PHONE_CHANGE, customer.id)


def request_number(customer: Customer, given: NewNumber, ip_address: str) -> datetime:
    """Whether another account has the number is told only to someone who enters the code."""
    require_textable(given.phone_number)  # Before a code is used up as proof.
    if given.phone_number == customer.phone_number:
        raise Invalid(phone_number=_("This is already your number."))
    confirm_identity(customer, given, ip_address)
    return texted_codes.text_code(Purpose.PHONE_CHANGE, customer.id, given.phone_number, ip_address)


def cancel_request(customer: Customer) -> None:
    texted_codes.cancel_code(Purpose.PHONE_CHANGE, customer.id)


def confirm_number(customer: Customer, given: EnteredCode) -> None:
    try:
        refusal = _confirm(customer, given.code)
    except IntegrityError:
        cancel_request(customer)
        detail = _(
            "This number belongs to another account. Sign in with the number, then remove it "
            "from that account or close it."
        )
        raise Conflict("phone_number_taken", _("Number already in use"), detail=detail) from None
    if refusal:
        raise refusal.beside("code")


@atomic
def _confirm(customer: Customer, code: str) -> CodeRefused | None:
    lock(customer)
    require_active(customer)
    proved = texted_codes.redeem(Purpose.PHONE_CHANGE, customer.id, code)
    if isinstance(proved, CodeRefused):
        return proved
    _set_number(customer, proved)
    return None


def remove_number(customer: Customer, proof: IdentityProof, ip_address: str) -> None:
    _require_removable(customer)
    confirm_identity(customer, proof, ip_address)
    _remove(customer)


@atomic
def _remove(customer: Customer) -> None:
    lock(customer)
    _require_removable(customer)
    if customer.phone_number:
        _set_number(customer, None)


def _require_removable(customer: Customer) -> None:
    if not customer.has_email:
        raise Conflict("email_needed", _("Add an email address first"))
    if customer.second_step is Medium.SMS:
        raise Conflict("number_in_use", _("Change your second step first"))


def _set_number(customer: Customer, number: str | None) -> None:
    if number and customer.phone in ("", customer.phone_number):
        customer.phone = number
    customer.phone_number = number
    db.session.flush()
    send_mail(customer.email, letters.number_changed_letter(number))
