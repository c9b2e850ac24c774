"""A customer's password: signing in with it, changing it and resetting it."""

from collections.abc import Callable

from shop.accounts import letters
from shop.accounts.codes import cancel_codes
from shop.accounts.customers import (
    CustomerEmail,
    customer_with,
    lock,
    locked_customer_with,
    mark_verified,
    require_active,
)
from shop.accounts.models import Customer, Purpose
from shop.accounts.texted_codes import cancel_all_codes
from shop.auth import lockout, resets
from shop.auth.logins import end_all_logins
from shop.auth.models import Realm
from shop.auth.passwords import Password, hash_password, password_matches
from shop.core.database import atomic
from shop.core.errors import Invalid, ShopError
from shop.core.i18n import _, current_language, speaking
from shop.core.inputs import Input
from shop.notifications.mail import send_mail


class CustomerCredentials(CustomerEmail):
    password: Password


class CurrentPassword(Input):
    current_password: Password


class CustomerPasswordChange(resets.ChosenPassword, CurrentPassword):
    pass


class NotVerified(ShopError):
    """The password was right, but the address has not been proved."""

    def __init__(self, customer: Customer) -> None:
        detail = _("Enter the code we emailed you to finish creating your account.")
        super().__init__("account_not_verified", _("Account not verified"), detail=detail)
        self.customer = customer


def authenticate(given: CustomerCredentials, ip_address: str) -> Customer:
    guess = lockout.count_guess(Realm.CUSTOMER, given.email, ip_address)
    customer = customer_with(given.email)
    matches = password_matches(given.password, customer.password_hash if customer else None)
    if customer is None or not matches:
        detail = _("That email and password do not match. Check them and try again.")
        raise ShopError("invalid_credentials", _("Invalid email or password"), detail=detail)
    lockout.forgive(guess)
    require_active(customer)
    if not customer.is_verified:
        raise NotVerified(customer)
    return customer


def confirm_password(customer: Customer, given: CurrentPassword, ip_address: str) -> None:
    """Counted like a sign-in, or a borrowed phone would allow guessing without end."""
    guess = lockout.count_guess(Realm.CUSTOMER, customer.sign_in_name, ip_address)
    if not password_matches(given.current_password, customer.password_hash):
        raise Invalid(current_password=_("That is not your current password."))
    lockout.forgive(guess)


def change_password(
    customer: Customer, given: CustomerPasswordChange, ip_address: str, *, keep_login: str
) -> None:
    confirm_password(customer, given, ip_address)
    store_password(customer, hash_password(given.password), keep_login)


@atomic
def store_password(customer: Customer, password_hash: str, keep_login: str = "") -> None:
    lock(customer)
    customer.password_hash = password_hash
    resets.cancel_resets(customer)
    end_all_logins(customer, but=keep_login)
    _after_new_password(customer)


@atomic
def request_reset(given: CustomerEmail, link_to: Callable[[str], str]) -> bool:
    """Whether a link was sent, which no stranger may learn. `link_to` makes a path absolute."""
    customer = locked_customer_with(given.email)
    if customer and customer.is_active and (token := resets.issue_reset(customer)):
        link = link_to(f"/account/reset-password?token={token}")
        with speaking(customer.language or current_language().code):
            send_mail(customer.email, letters.reset_letter(link))
        return True
    return False


@atomic
def reset_password(given: resets.Reset) -> Customer:
    """The link proves the address too. One transaction, so that no sign-up can come between."""
    lock(resets.account_to_reset(Customer, given.token))
    customer = resets.reset_password(Customer, given)
    mark_verified(customer)
    _after_new_password(customer)
    return customer


def _after_new_password(customer: Customer) -> None:
    for purpose in (Purpose.EMAIL_CHANGE, Purpose.SECOND_STEP, Purpose.IDENTITY):
        cancel_codes(purpose, customer.id)
    cancel_all_codes(customer.id)
    with speaking(customer.language or current_language().code):
        send_mail(customer.email, letters.password_changed_letter())
