"""A new address takes effect once a code sent to it is entered."""

from sqlalchemy.exc import IntegrityError

from shop.accounts import belongings, codes
from shop.accounts.customers import (
    customer_with,
    drop_credentials,
    email_taken,
    is_unproved,
    lock,
    locked_customer_with,
)
from shop.accounts.letters import email_changed_letter
from shop.accounts.models import Customer, Purpose
from shop.auth.resets import cancel_resets
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.notifications.mail import send_mail


def pending_email(customer: Customer) -> str | None:
    return codes.awaited_email(Purpose.EMAIL_CHANGE, customer.id)


@atomic
def request_email_change(customer: Customer, email: str) -> None:
    lock(customer)
    holder = customer_with(email)
    if holder is customer:
        raise Invalid(email=_("This is already your email."))
    if holder and not is_unproved(holder):
        raise Invalid(email=_("This email already has an account."))
    sent = codes.send_code(Purpose.EMAIL_CHANGE, customer.id, email)
    if not sent and pending_email(customer) != email:
        raise Invalid(email=codes.too_soon_advice())


def cancel_email_change(customer: Customer) -> None:
    codes.cancel_codes(Purpose.EMAIL_CHANGE, customer.id)


def confirm_email_change(customer: Customer, given: codes.EnteredCode) -> None:
    try:
        changed = _change(customer, given.code)
    except IntegrityError:
        raise email_taken() from None
    if not changed:
        raise codes.wrong_code()


@atomic
def _change(customer: Customer, code: str) -> bool:
    lock(customer)
    email = codes.redeem(Purpose.EMAIL_CHANGE, customer.id, code)
    if email is None:
        return False
    if holder := locked_customer_with(email):
        if not is_unproved(holder):
            raise email_taken()
        _displace(holder)
    send_mail(customer.email, email_changed_letter(email))
    customer.email, customer.email_verified_at = email, clock.now()
    cancel_resets(customer)  # They went to the old address.
    return True


def _displace(sign_up: Customer) -> None:
    """It is closed rather than deleted, since what staff did about it may point to its row."""
    drop_credentials(sign_up)
    belongings.erase(sign_up)
    sign_up.name = sign_up.email = ""
    sign_up.is_active, sign_up.closed_at = False, clock.now()
    db.session.flush()
