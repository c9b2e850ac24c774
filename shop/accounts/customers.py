"""What every way into an account has in common."""

from sqlalchemy import select

from shop.accounts.codes import cancel_codes
from shop.accounts.models import Customer, Purpose
from shop.accounts.texted_codes import cancel_all_codes
from shop.auth.logins import end_all_logins
from shop.auth.resets import cancel_resets
from shop.core import clock
from shop.core.database import atomic, db, locked
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.inputs import Email, Input


class CustomerEmail(Input):
    email: Email


def customer_with(email: str) -> Customer | None:
    return db.session.scalar(select(Customer).filter_by(email=email))


def locked_customer_with(email: str) -> Customer | None:
    return db.session.scalar(locked(select(Customer).filter_by(email=email)))


def locked_customer_with_number(number: str) -> Customer | None:
    return db.session.scalar(locked(select(Customer).filter_by(phone_number=number)))


def lock(customer: Customer) -> None:
    """Changes to one account take turns. Take this before any other lock."""
    db.session.scalar(locked(select(Customer).filter_by(id=customer.id)))


def is_unproved(customer: Customer) -> bool:
    """A sign-up that anyone could have made, and that gives way to the address's owner."""
    return customer.is_active and not customer.is_verified


def mark_verified(customer: Customer) -> None:
    customer.email_verified_at = customer.email_verified_at or clock.now()
    customer.sign_up_disputed = False


@atomic
def drop_credentials(customer: Customer) -> None:
    """Remove every way in: password, Google link, number, logins, reset links and codes."""
    drop_number_and_second_step(customer)
    customer.password_hash = customer.google_id = None
    end_all_logins(customer)
    cancel_resets(customer)
    cancel_codes(Purpose.SIGN_UP, customer.id)
    cancel_codes(Purpose.EMAIL_CHANGE, customer.id)


@atomic
def drop_number_and_second_step(customer: Customer) -> None:
    cancel_all_codes(customer.id)
    if customer.phone_number:
        cancel_all_codes(customer.phone_number)
    customer.phone_number = customer.second_step = None


def require_active(customer: Customer) -> None:
    if not customer.is_active:
        detail = _("This account has been disabled. Contact the store for help.")
        raise ShopError("account_disabled", _("Account disabled"), detail=detail)


def email_taken(advice: str | None = None) -> ShopError:
    advice = advice or _("This email already has an account.")
    return ShopError("email_taken", _("Email already exists"), fields={"email": advice})
