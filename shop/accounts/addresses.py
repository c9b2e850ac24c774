"""A customer's address book. While it has any address, exactly one is the default."""

from typing import Annotated

from shop.accounts.customers import lock
from shop.accounts.models import Customer, SavedAddress
from shop.core.database import atomic, db
from shop.core.errors import NotFound, ShopError
from shop.core.i18n import _
from shop.core.inputs import Changes, Input, Name, Text

MOST_ADDRESSES = 20


class NewSavedAddress(Input):
    street: Annotated[str, Text(255)]
    city: Name
    state: Name
    postal_code: Annotated[str, Text(20, required=False, code=True)] = ""
    country: Name
    is_default: bool = False


class SavedAddressChanges(Changes, NewSavedAddress):
    pass


def address_of(customer: Customer, address_id: int) -> SavedAddress:
    for address in customer.addresses:
        if address.id == address_id:
            return address
    raise NotFound("address_not_found", _("Address not found"))


@atomic
def add_address(customer: Customer, given: NewSavedAddress) -> SavedAddress:
    lock(customer)
    if len(customer.addresses) >= MOST_ADDRESSES:
        detail = _("You can keep %(n)d addresses. Remove one first.", n=MOST_ADDRESSES)
        raise ShopError("address_book_full", _("Address book is full"), detail=detail)
    address = SavedAddress()
    customer.addresses.append(address)
    return _fill(customer, address, given)


@atomic
def change_address(customer: Customer, address_id: int, given: NewSavedAddress) -> SavedAddress:
    lock(customer)
    return _fill(customer, address_of(customer, address_id), given)


@atomic
def change_default_address(customer: Customer, changes: SavedAddressChanges) -> None:
    """The profile's one address, which may be given a field at a time."""
    lock(customer)
    if customer.address:
        _fill(customer, customer.address, changes)
    else:
        add_address(customer, changes)


@atomic
def remove_address(customer: Customer, address_id: int) -> None:
    lock(customer)
    customer.addresses.remove(address_of(customer, address_id))
    if customer.address:
        customer.address.is_default = True


def _fill(customer: Customer, address: SavedAddress, given: NewSavedAddress) -> SavedAddress:
    for name in given.model_fields_set - {"is_default"}:
        setattr(address, name, getattr(given, name))
    # An address stops being the default only when another takes its place.
    if given.is_default or len(customer.addresses) == 1:
        for each in customer.addresses:
            each.is_default = each is address
    db.session.flush()
    db.session.expire(customer, ["addresses"])  # Their order may have changed.
    return address
