"""The signed-in customer's profile, password, email and logins."""

from flask import Blueprint
from werkzeug.datastructures import FileStorage

from blueprints.accounts import schemas
from blueprints.accounts.limits import sends_mail, takes_guess, takes_photo
from blueprints.core.operations import operation
from blueprints.core.schemas import Empty
from blueprints.core.security import accepts_upload
from blueprints.core.visitor import customer_token, device
from shop.accounts import credentials, email_change, profile
from shop.accounts.codes import EnteredCode
from shop.accounts.models import Customer
from shop.auth import logins
from shop.auth.devices import device_name
from shop.media.images import MAX_IMAGE_BYTES
from shop.orders.history import claim_guest_orders
from shop.shoppers import avatars

bp = Blueprint("account_api", __name__, url_prefix="/api/auth")


@bp.get("/me")
@operation("User authenticated")
def me(customer: Customer) -> schemas.CurrentUserOut:
    """Who the token belongs to."""
    return schemas.CurrentUserOut.of(customer)


@bp.get("/account")
@operation("Account information retrieved successfully")
def show_account(customer: Customer) -> schemas.CustomerAccountOut:
    """The profile, with the default address."""
    return _account(customer)


@bp.post("/account/update")
@sends_mail
@operation("Account updated successfully")
def update_account(body: profile.AccountChanges, customer: Customer) -> schemas.CustomerAccountOut:
    """Change the fields given. A new email is sent a code, and waits in `pending_email`."""
    profile.change_account(customer, body, device().ip_address)
    return _account(customer)


@bp.post("/account/confirm-email")
@takes_guess
@operation("Email changed successfully")
def confirm_email(body: EnteredCode, customer: Customer) -> schemas.CustomerAccountOut:
    """Make `pending_email` the account's email, with the code that was sent to it."""
    email_change.confirm_email_change(customer, body)
    claim_guest_orders(customer)
    return _account(customer)


@bp.delete("/account/pending-email")
@operation("Email change cancelled")
def cancel_email_change(customer: Customer) -> schemas.CustomerAccountOut:
    """Keep the present email."""
    email_change.cancel_email_change(customer)
    return _account(customer)


@bp.put("/account/avatar")
@accepts_upload(MAX_IMAGE_BYTES)
@takes_photo
@operation("Avatar updated successfully")
def set_avatar(file: FileStorage, customer: Customer) -> schemas.CustomerAccountOut:
    """Upload a profile photo."""
    avatars.set_avatar(customer, file.read())
    return _account(customer)


@bp.delete("/account/avatar")
@operation("Avatar removed successfully")
def remove_avatar(customer: Customer) -> schemas.CustomerAccountOut:
    """Remove the profile photo."""
    avatars.remove_avatar(customer)
    return _account(customer)


@bp.post("/change-password")
@sends_mail
@operation("Password changed successfully")
def change_password(body: credentials.CustomerPasswordChange, customer: Customer) -> Empty:
    """Change the password, and end every other login."""
    credentials.change_password(customer, body, device().ip_address, keep_login=customer_token())
    return []


@bp.get("/logins")
@operation("Logins retrieved successfully")
def list_logins(customer: Customer) -> schemas.CustomerLoginsOut:
    """The newest 100 browsers and apps that are signed in."""
    token = customer_token()
    found = [
        schemas.CustomerLoginOut.of(
            login, device=device_name(login), is_current=login.has_token(token)
        )
        for login in logins.active_logins(customer)
    ]
    return schemas.CustomerLoginsOut(logins=found)


@bp.delete("/logins/<id:login_id>")
@operation("Login ended successfully")
def end_login(login_id: int, customer: Customer) -> Empty:
    """Sign one browser or app out."""
    logins.end_login_by_id(customer, login_id)
    return []


@bp.delete("/logins")
@operation("Other logins ended successfully")
def end_other_logins(customer: Customer) -> Empty:
    """End every login but this one."""
    logins.end_all_logins(customer, but=customer_token())
    return []


def _account(customer: Customer) -> schemas.CustomerAccountOut:
    pending = email_change.pending_email(customer)
    return schemas.CustomerAccountOut.of(customer, pending_email=pending)
