"""The language a customer reads."""

from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.core.database import atomic
from shop.core.inputs import Input, LanguageCode


class LanguageChoice(Input):
    language: LanguageCode | None  # None goes back to the store's default.


@atomic
def choose_language(customer: Customer, choice: LanguageChoice) -> None:
    lock(customer)
    customer.language = choice.language
