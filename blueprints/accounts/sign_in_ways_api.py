"""The signed-in customer's verified number and second step, and the code that proves it is them."""

from flask import Blueprint

from blueprints.accounts import schemas
from blueprints.accounts.limits import sends_mail, sends_text, takes_guess
from blueprints.core.operations import operation
from blueprints.core.visitor import customer_token, device
from shop.accounts import identity, phone_change, second_step
from shop.accounts.codes import EnteredCode
from shop.accounts.models import Customer

bp = Blueprint("sign_in_ways_api", __name__, url_prefix="/api/auth/account")


@bp.post("/send-code")
@sends_mail
@operation("Code sent")
def send_identity_code(customer: Customer) -> schemas.IdentityCodeOut:
    """Send a code to give as `code` wherever `current_password` is asked for as proof."""
    sent_to = identity.send_identity_code(customer, device().ip_address)
    return schemas.IdentityCodeOut(sent_to=sent_to)


@bp.post("/phone")
@sends_text
@operation("OTP sent")
def request_number(body: phone_change.NewNumber, customer: Customer) -> schemas.TextedCodeOut:
    """Text a code to a number, to add it or to put it in place of the present one."""
    expires_at = phone_change.request_number(customer, body, device().ip_address)
    return schemas.TextedCodeOut.describe(body.phone_number, expires_at)


@bp.post("/confirm-phone")
@takes_guess
@operation("Phone number verified")
def confirm_number(body: EnteredCode, customer: Customer) -> schemas.CurrentUserOut:
    """Prove the number with its code. 409 if another account has it."""
    phone_change.confirm_number(customer, body)
    return schemas.CurrentUserOut.of(customer)


@bp.post("/remove-phone")
@takes_guess
@operation("Phone number removed")
def remove_number(body: identity.IdentityProof, customer: Customer) -> schemas.CurrentUserOut:
    """Remove the verified number. 409 if it is the only way in, or the second step."""
    phone_change.remove_number(customer, body, device().ip_address)
    return schemas.CurrentUserOut.of(customer)


@bp.post("/second-step")
@sends_mail
@operation("Second step saved")
def choose_second_step(
    body: second_step.SecondStepChoice, customer: Customer
) -> schemas.CurrentUserOut:
    """Ask for a code at every sign-in, which ends the other logins; or stop asking."""
    second_step.choose_second_step(customer, body, device().ip_address, keep_login=customer_token())
    return schemas.CurrentUserOut.of(customer)
