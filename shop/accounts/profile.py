from typing import Annotated

from pydantic import AfterValidator, Field

from shop.accounts.addresses import SavedAddressChanges, change_default_address
from shop.accounts.customers import lock
from shop.accounts.email_change import request_email_change
from shop.accounts.identity import IdentityProof, confirm_identity, email_is_guarded
from shop.accounts.models import Customer
from shop.core.database import atomic
from shop.core.i18n import LANGUAGES, _
from shop.core.inputs import Changes, Email, Input, Name, OptionalPhone, Text


def _known_language(code: str) -> str:
    if code not in LANGUAGES:
        raise ValueError(_("Must be one of: %(choices)s.", choices=", ".join(LANGUAGES)))
    return code


class _User(Input):
    name: Name
    language: Annotated[str, Text(12), AfterValidator(_known_language), Field(examples=["en"])]


class UserChanges(Changes, _User):
    pass


class _Profile(Input):
    name: Name
    phone: OptionalPhone
    email: Email
    address: SavedAddressChanges | None


class CustomerProfileChanges(Changes, _Profile):
    pass


class AccountChanges(CustomerProfileChanges, IdentityProof):
    """A new email needs proof from a seller, and with a verified number or a second step."""


def change_account(customer: Customer, changes: AccountChanges, ip_address: str) -> None:
    if changes.email not in (None, customer.email) and email_is_guarded(customer):
        confirm_identity(customer, IdentityProof.parse(changes.given()), ip_address)
    change_profile(customer, changes)


@atomic
def change_user(customer: Customer, changes: UserChanges) -> None:
    lock(customer)
    for name, value in changes.given().items():
        setattr(customer, name, value)


@atomic
def change_profile(customer: Customer, changes: CustomerProfileChanges) -> None:
    """A different email is only asked for here: see `shop.accounts.email_change`."""
    lock(customer)
    given = changes.given()
    if given.get("email", customer.email) != customer.email:
        request_email_change(customer, changes.email)
    if changes.address and changes.address.given():
        change_default_address(customer, changes.address)
    customer.name = given.get("name", customer.name)
    customer.phone = given.get("phone", customer.phone)
