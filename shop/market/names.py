from shop.accounts.models import Customer
from shop.core.i18n import _
from shop.reviews.writing import signature_of


def public_name(customer: Customer) -> str:
    """Ada O., for those who have no business knowing more."""
    return ("" if customer.is_closed else signature_of(customer.name)) or _("A customer")
