"""What features above the store's own hold about a customer, and do when the account closes."""

from collections.abc import Iterable, Mapping

from shop.accounts.models import Customer
from shop.core.hooks import Hook

Records = Mapping[str, list[dict[str, object]]]

# By kind, with fields named one by one and amounts in major units.
records_of: Hook[[Customer], Records] = Hook()
# Sentences that tell the customer what to finish first.
reasons_to_stay: Hook[[Customer], Iterable[str]] = Hook()
erase: Hook[[Customer], None] = Hook()
forget_device: Hook[[Customer, str], None] = Hook()
