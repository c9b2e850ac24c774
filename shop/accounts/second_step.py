"""An optional second step at sign-in: a code by mail or SMS, whichever way the first was made."""

from typing import Annotated

from pydantic import Field

from shop.accounts import codes, letters, own_codes, texted_codes
from shop.accounts.customers import lock
from shop.accounts.identity import IdentityProof, confirm_identity
from shop.accounts.models import Customer, Medium, Purpose
from shop.auth.logins import end_all_logins
from shop.core.database import atomic
from shop.core.errors import Conflict, ShopError, TooManyRequests
from shop.core.i18n import _
from shop.core.inputs import Blankable, Input, Text
from shop.core.tokens import keyed_digest
from shop.notifications.mail import send_mail
from shop.sms.sending import can_text, require_sms


class SecondStepChoice(IdentityProof):
    second_step: Annotated[Medium | None, Blankable] = Field(description="Null turns it off.")


class SecondStepCode(Input):
    second_step_code: Annotated[str, Text(20, required=False)] = Field(
        "", repr=False, description="After a refusal with the code `second_step_needed`."
    )


class SecondStepNeeded(ShopError):
    """Sign in again in the same way, with the code that was sent."""

    def __init__(self, sent_to: str) -> None:
        detail = _("Enter the code we sent to %(destination)s.", destination=sent_to)
        super().__init__("second_step_needed", _("A second step is needed"), detail=detail)


def step_after(customer: Customer, proved: Medium | None) -> Medium | None:
    """The code still owed by someone whose first step `proved` a mailbox, a phone or neither."""
    if customer.second_step is None:
        return None
    medium = own_codes.usual_medium(customer)
    if medium is not proved:
        return medium
    # A phone alone must not be enough. A second mail would prove nothing that the first did not.
    return Medium.EMAIL if proved is Medium.SMS else None


def require_second_step(
    customer: Customer, proved: Medium | None, code: str, ip_address: str
) -> None:
    """For a client that repeats its first step: without a code, one is sent."""
    medium = step_after(customer, proved)
    if medium is None:
        return
    if not code:
        start(customer, medium, ip_address)
        raise SecondStepNeeded(own_codes.destination(customer, medium))
    finish(customer, medium, code, field="second_step_code")


def start(customer: Customer, medium: Medium, ip_address: str) -> None:
    try:
        own_codes.send(Purpose.SECOND_STEP, customer, medium, ip_address)
    except TooManyRequests:
        if not own_codes.is_awaited(Purpose.SECOND_STEP, customer, medium):
            raise


def finish(customer: Customer, medium: Medium, code: str, *, field: str = "code") -> None:
    if not own_codes.redeem(Purpose.SECOND_STEP, customer, medium, code):
        raise codes.wrong_code(field)
    if customer.phone_number:  # A first step by phone was left open to be repeated.
        texted_codes.cancel_code(Purpose.PHONE_SIGN_IN, customer.phone_number)


def credentials_stamp(customer: Customer) -> str:
    """Differs once a first step made earlier should no longer count."""
    ways_in = (customer.password_hash, customer.email, customer.phone_number, customer.google_id)
    return keyed_digest(repr((customer.id, customer.is_active, customer.second_step, *ways_in)))


def choose_second_step(
    customer: Customer, choice: SecondStepChoice, ip_address: str, *, keep_login: str
) -> None:
    _require_possible(customer, choice.second_step)  # Before a code is used up.
    confirm_identity(customer, choice, ip_address)
    _store(customer, choice.second_step, keep_login)


@atomic
def _store(customer: Customer, medium: Medium | None, keep_login: str) -> None:
    lock(customer)
    _require_possible(customer, medium)
    if medium is customer.second_step:
        return
    customer.second_step = medium
    if medium:
        end_all_logins(customer, but=keep_login)
    send_mail(customer.email, letters.second_step_letter(medium))


def _require_possible(customer: Customer, medium: Medium | None) -> None:
    if medium and not customer.has_email:
        raise Conflict("email_needed", _("Add an email address first"))
    if medium is Medium.SMS:
        require_sms()
        if not can_text(customer.phone_number):
            raise Conflict("phone_number_needed", _("Verify your mobile number first"))
