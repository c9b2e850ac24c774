"""Getting in and out through the API."""

from contextlib import suppress
from dataclasses import asdict

from flask import Blueprint

from blueprints.accounts import openid, schemas
from blueprints.accounts.limits import calls_google, sends_mail, sends_text, takes_guess
from blueprints.core import visitor
from blueprints.core.operations import json_body, operation
from blueprints.core.schemas import Empty
from shop.accounts import credentials, google, phone_entry, registration
from shop.accounts.belongings import forget_device
from shop.accounts.customers import CustomerEmail
from shop.accounts.models import Customer, Medium
from shop.accounts.second_step import SecondStepCode, require_second_step
from shop.accounts.texted_codes import CodeRefused
from shop.auth.refresh import TokenPair, TokenRefresh, make_refreshable, refresh
from shop.auth.resets import Reset, ResetToken, account_to_reset
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.runtime import frontend_link
from shop.orders.history import claim_guest_orders

bp = Blueprint("auth_api", __name__, url_prefix="/api/auth")


@bp.post("/signup")
@sends_mail
@operation(
    "User registered successfully",
    status=201,
    missing={"*": "Validation failed"},
    invalid={"password": "Validation failed", "confirm_password": "Passwords do not match"},
)
def sign_up(body: registration.SignUp) -> schemas.SignedUpOut:
    """Create an account, and email it a code."""
    advice = _("Registration successful. Please verify your email.")
    return schemas.SignedUpOut.of(registration.sign_up(body), message=advice)


@bp.post("/verify-email")
@takes_guess
@operation("Email verified successfully! You can now login.")
def verify_email(body: registration.EmailProof) -> schemas.VerifiedUserOut:
    """Prove the address with its code. If `has_password` is false, a reset link was mailed."""
    customer = registration.verify_email(body)
    claim_guest_orders(customer)
    if not customer.has_password:
        credentials.request_reset(body, frontend_link)
    return schemas.VerifiedUserOut.of(customer)


@bp.post("/resend-code")
@sends_mail
@operation("A new verification code has been sent to your email", invalid={"*": "Invalid email"})
def resend_code(body: CustomerEmail) -> schemas.CodeSentOut:
    """Email a new code in place of the last."""
    registration.resend_code(body)
    return schemas.CodeSentOut.of(body)


@bp.post("/login")
@takes_guess
@operation("Login successful")
def log_in(body: schemas.PasswordSignIn) -> schemas.SignedInUserOut:
    """Sign in with a password, and take over the guest's cart."""
    return _sign_in(credentials.authenticate(body, visitor.device().ip_address), body)


@bp.post("/google")
@calls_google
@operation(
    "Google authentication successful",
    missing={"*": "Missing required Google authentication data"},
    invalid={"*": "Google authentication failed"},
)
def log_in_with_google(body: schemas.GoogleSignIn) -> schemas.SignedInUserOut:
    """Sign in or sign up with a Google ID token."""
    return _sign_in(google.customer_for(openid.identity_in(body.id_token), body.code), body)


@bp.post("/request-otp")
@sends_text
@operation("OTP sent", invalid={"*": "Invalid phone number format"})
def request_otp(body: phone_entry.CustomerNumber) -> schemas.TextedCodeOut:
    """Text a code to sign in or sign up with. 409 if the store sends no texts."""
    expires_at = phone_entry.request_sign_in(body, visitor.device().ip_address)
    return schemas.TextedCodeOut.describe(body.phone_number, expires_at)


@bp.post("/verify-otp")
@takes_guess
@operation("Login successful")
def verify_otp(body: schemas.PhoneSignIn) -> schemas.SignedInByPhoneOut:
    """Sign in or sign up with the code. 401 if it is wrong, expired or was tried three times."""
    try:
        customer = phone_entry.customer_for(body)
    except CodeRefused as refusal:
        refusal.status = 401
        raise
    tokens, notices = _start_login(customer, body, proved=Medium.SMS)
    return schemas.SignedInByPhoneOut(
        user=schemas.UserOut.describe(customer),
        tokens=schemas.TokenPairOut.of(tokens),
        cart_notices=notices,
    )


def _sign_in(customer: Customer, given: SecondStepCode) -> schemas.SignedInUserOut:
    tokens, notices = _start_login(customer, given)
    return schemas.SignedInUserOut.of(customer, cart_notices=notices, **asdict(tokens))


def _start_login(
    customer: Customer, given: SecondStepCode, proved: Medium | None = None
) -> tuple[TokenPair, list[str]]:
    """Every way in through the API ends here, so none can skip the second step."""
    require_second_step(customer, proved, given.second_step_code, visitor.device().ip_address)
    token, notices = visitor.sign_in_customer(customer)
    return make_refreshable(token), notices


@bp.post("/refresh")
@operation("Token refreshed successfully")
def refresh_tokens(body: TokenRefresh) -> schemas.TokenPairOut:
    """Swap a refresh token for new tokens. Using one twice ends its login."""
    return schemas.TokenPairOut.of(refresh(Customer, body))


@bp.post("/logout")
@operation("Logged out successfully")
def log_out(customer: Customer) -> Empty:
    """End this login, and its refresh token. `{"device_token": "…"}` also forgets that device."""
    with suppress(ShopError):  # No body, however odd, may keep someone signed in.
        forget_device(customer, schemas.SignOut.parse(json_body()).device_token)
    visitor.sign_out_customer()
    return []


@bp.post("/forgot-password")
@sends_mail
@operation(
    "If that email is registered, a reset link has been sent.",
    invalid={"*": "Invalid email format"},
)
def forgot_password(body: CustomerEmail) -> Empty:
    """Email a link to the frontend's `/account/reset-password?token=`."""
    credentials.request_reset(body, frontend_link)
    return []


@bp.post("/verify-reset-token")
@takes_guess
@operation(
    "Token verified successfully",
    missing={"token": "Token is required"},
    invalid={"token": "Invalid or expired token"},
)
def verify_reset_token(body: ResetToken) -> Empty:
    """Check a reset token without using it up."""
    account_to_reset(Customer, body.token)
    return []


@bp.post("/reset-password")
@takes_guess
@operation(
    "Password reset successfully",
    missing={"token": "Token is required"},
    invalid={"token": "Invalid or expired token"},
)
def reset_password(body: Reset) -> Empty:
    """Choose a new password, and end every login."""
    claim_guest_orders(credentials.reset_password(body))
    return []


@bp.post("/forgot-password-by-sms")
@sends_text
@operation("OTP sent", invalid={"*": "Invalid phone number format"})
def forgot_password_by_sms(body: phone_entry.CustomerNumber) -> schemas.TextedCodeOut:
    """Text a code to reset a password with."""
    expires_at = phone_entry.request_reset(body, visitor.device().ip_address)
    return schemas.TextedCodeOut.describe(body.phone_number, expires_at)


@bp.post("/reset-password-by-sms")
@takes_guess
@operation("Password reset successfully")
def reset_password_by_sms(body: phone_entry.ResetByText) -> Empty:
    """Choose a new password with the texted code, and end every login."""
    phone_entry.reset_password(body)
    return []
