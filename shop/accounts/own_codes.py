"""Codes sent to what an account has already proved: its email, or its number."""

from shop.accounts import codes, texted_codes
from shop.accounts.customers import lock
from shop.accounts.models import Customer, Medium, Purpose
from shop.core.database import atomic
from shop.core.errors import TooManyRequests
from shop.core.i18n import _
from shop.core.runtime import config
from shop.sms.numbers import masked
from shop.sms.sending import can_text


def usual_medium(customer: Customer) -> Medium:
    """Email stands in for SMS once the store no longer texts this number."""
    wants_texts = customer.second_step is Medium.SMS and can_text(customer.phone_number)
    return Medium.SMS if wants_texts or not customer.has_email else Medium.EMAIL


def destination(customer: Customer, medium: Medium) -> str:
    """Enough for its owner to know it by."""
    if medium is Medium.SMS:
        return masked(customer.phone_number or "")
    name, _at, domain = customer.email.partition("@")
    return f"{name[:1]}•••@{domain}"


@atomic
def send(purpose: Purpose, customer: Customer, medium: Medium, ip_address: str) -> None:
    lock(customer)
    if medium is Medium.SMS and customer.phone_number:
        texted_codes.text_code(purpose, customer.id, customer.phone_number, ip_address)
    elif not codes.send_code(purpose, customer.id, customer.email):
        raise TooManyRequests(
            "too_many_codes",
            _("Too many OTP requests"),
            retry_after=config.code_resend_seconds,
            detail=codes.too_soon_advice(),
        )


def is_awaited(purpose: Purpose, customer: Customer, medium: Medium) -> bool:
    awaited = texted_codes.awaited_number if medium is Medium.SMS else codes.awaited_email
    return awaited(purpose, customer.id) is not None


def redeem(purpose: Purpose, customer: Customer, medium: Medium, code: str) -> bool:
    """Call it outside a transaction. A code is void once its address has left the account."""
    if medium is Medium.SMS:
        return texted_codes.redeem(purpose, customer.id, code) == customer.phone_number
    return codes.redeem(purpose, customer.id, code) == customer.email
