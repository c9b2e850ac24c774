"""Getting in with a texted code: signing in, signing up and resetting a password.

Every number is sent its code, so that neither a reply nor its timing tells which have accounts.
"""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlalchemy.exc import IntegrityError

from shop.accounts import texted_codes
from shop.accounts.credentials import store_password
from shop.accounts.customers import locked_customer_with_number, require_active
from shop.accounts.models import Customer, Medium, Purpose
from shop.accounts.texted_codes import CodeRefused
from shop.auth import lockout
from shop.auth.passwords import hash_password
from shop.auth.resets import ChosenPassword
from shop.core.database import atomic, db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.sms.numbers import MobileNumber
from shop.sms.sending import require_sms


class CustomerNumber(Input):
    phone_number: MobileNumber


class NumberProof(CustomerNumber):
    otp_code: Annotated[str, Text(20)] = Field(repr=False, examples=["123456"])


class ResetByText(ChosenPassword, NumberProof):
    pass


def request_sign_in(given: CustomerNumber, ip_address: str) -> datetime:
    number = given.phone_number
    return texted_codes.text_code(Purpose.PHONE_SIGN_IN, number, number, ip_address)


def customer_for(given: NumberProof) -> Customer:
    """The account that has proved this number. The first time, it is made."""
    require_sms()
    try:
        outcome = _find_or_make(given)
    except IntegrityError:  # An account proved the number meanwhile, so now it will be found.
        outcome = _find_or_make(given)
    if isinstance(outcome, CodeRefused):
        raise outcome.beside("otp_code")
    require_active(outcome)
    return outcome


@atomic
def _find_or_make(given: NumberProof) -> Customer | CodeRefused:
    number = given.phone_number
    customer = locked_customer_with_number(number)
    is_last_step = not (customer and customer.second_step)
    proved = texted_codes.redeem(Purpose.PHONE_SIGN_IN, number, given.otp_code, use_up=is_last_step)
    if isinstance(proved, CodeRefused):
        return proved
    if customer is None:
        customer = Customer(name="", email="", phone=number, phone_number=number)
        db.session.add(customer)
    return customer


def request_reset(given: CustomerNumber, ip_address: str) -> datetime:
    number = given.phone_number
    return texted_codes.text_code(Purpose.PHONE_RESET, number, number, ip_address)


def reset_password(given: ResetByText) -> Customer:
    """Set the password, and end every login."""
    require_sms()
    outcome = _reset(given, hash_password(given.password))
    if isinstance(outcome, CodeRefused):
        raise outcome.beside("otp_code")
    return outcome


@atomic
def _reset(given: ResetByText, password_hash: str) -> Customer | CodeRefused:
    customer = locked_customer_with_number(given.phone_number)
    proved = texted_codes.redeem(Purpose.PHONE_RESET, given.phone_number, given.otp_code)
    if isinstance(proved, CodeRefused):
        return proved
    if customer is None:
        detail = _("No account has verified this number. Reset your password by email.")
        raise Conflict("number_not_verified", _("Number not verified"), detail=detail)
    require_active(customer)
    if customer.second_step is Medium.SMS:  # Or one stolen SIM would pass both steps.
        detail = _("This phone is your second step, so reset your password by email.")
        raise Conflict("reset_by_email", _("Reset by email instead"), detail=detail)
    store_password(customer, password_hash)
    lockout.unblock(customer.realm, customer.sign_in_name)
    return customer
