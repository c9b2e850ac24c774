"""What staff do to an account when its owner asks. They never choose or see a password."""

from datetime import timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy.exc import IntegrityError

from shop.accounts.credentials import request_reset
from shop.accounts.customers import CustomerEmail, email_taken
from shop.accounts.letters import invitation_letter
from shop.accounts.models import Customer
from shop.auth.resets import issue_reset
from shop.core.database import atomic, db
from shop.core.errors import Conflict
from shop.core.i18n import _, default_language, speaking
from shop.core.inputs import Changes, Input, Name, OptionalPhone, Text
from shop.core.runtime import store_link
from shop.notifications.mail import send_mail
from shop.shoppers.closing import erase_account
from shop.shoppers.directory import lock_open_account
from shop.staff.audit import audit
from shop.staff.models import Staff

INVITATION_LIFETIME = timedelta(days=7)


class _Details(Input):
    name: Name
    phone: OptionalPhone = ""


class NewCustomer(_Details, CustomerEmail):
    pass


class CustomerDetailChanges(Changes, _Details):
    """The email and the verified number open the account, so only its owner changes them."""


class ClosingByStaff(Input):
    reason: Annotated[str, Text(1000, multiline=True)] = Field(examples=["Asked by email"])


@atomic
def open_account(staff: Staff, new: NewCustomer) -> Customer:
    """It is as any unproved sign-up until the mailed link is used."""
    customer = Customer(name=new.name, email=new.email, phone=new.phone)
    db.session.add(customer)
    try:
        db.session.flush()
    except IntegrityError:
        raise email_taken() from None
    link = store_link(f"/account/reset-password?token={issue_reset(customer, INVITATION_LIFETIME)}")
    with speaking(default_language().code):
        send_mail(customer.email, invitation_letter(link, INVITATION_LIFETIME))
    audit(staff, "customer.created", customer.id, customer.email)
    return customer


@atomic
def change_details(staff: Staff, customer_id: int, changes: CustomerDetailChanges) -> Customer:
    customer = lock_open_account(customer_id)
    given = changes.given()
    changed = sorted(name for name in given if given[name] != getattr(customer, name))
    for name in changed:
        setattr(customer, name, given[name])
    if changed:  # Without the values, which closing the account could not find again.
        facts = {"changed": ", ".join(changed)}
        audit(staff, "customer.updated", customer.id, customer.sign_in_name, after=facts)
    return customer


@atomic
def send_password_link(staff: Staff, customer_id: int) -> Customer:
    customer = lock_open_account(customer_id)
    if not customer.has_email:
        raise Conflict("email_needed", _("This customer has no email to sign in with"))
    if not customer.is_active:
        raise Conflict("account_disabled", _("This customer cannot sign in."))
    with speaking(default_language().code):
        was_sent = request_reset(CustomerEmail.model_construct(email=customer.email), store_link)
    if not was_sent:
        raise Conflict("link_just_sent", _("A link was sent a moment ago. Try again in a minute."))
    audit(staff, "customer.password_link_sent", customer.id, customer.email)
    return customer


@atomic
def close_for(staff: Staff, customer_id: int, given: ClosingByStaff) -> Customer:
    """For someone who cannot sign in to do it. Whatever would stop them stops staff too."""
    customer = lock_open_account(customer_id)
    # First, so that their name is erased from this entry as from the others.
    audit(staff, "customer.closed", customer.id, customer.sign_in_name, after=given.model_dump())
    try:
        erase_account(customer)
    except Conflict as error:
        error.detail = _("It cannot be closed yet. They would be told: %(why)s", why=error.detail)
        raise
    return customer
