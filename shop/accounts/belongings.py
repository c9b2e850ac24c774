"""What features above the store's own hold about a customer, and do when the account closes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from shop.accounts.models import Customer
from shop.core.hooks import Hook

Records = Mapping[str, list[dict[str, object]]]

# By kind, with fields named one by one and amounts in major units.
records_of: Hook[[Customer], Records] = Hook()
# Sentences that tell the customer what to finish first.
reasons_to_stay: Hook[[Customer], Iterable[str]] = Hook()
erase: Hook[[Customer], None] = Hook()
forget_device: Hook[[Customer, str], None] = Hook()
# True where a thief could redirect money, as with a seller's bank account.
is_worth_stealing: Hook[[Customer], bool] = Hook()


@dataclass(frozen=True)
class SellerSummary:
    id: int
    status: str
    business_name: str
    location_district: str
    rating_avg: float | None
    rating_count: int


seller_profile_of: Hook[[Customer], SellerSummary | None] = Hook()
