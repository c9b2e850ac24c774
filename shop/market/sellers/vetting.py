"""The answer to an application, or to a request for a new name. The caller locks the seller."""

from collections.abc import Callable

from shop.core import clock
from shop.core.i18n import _
from shop.market.sellers.models import Seller, SellerStatus
from shop.notices.models import Kind
from shop.notices.sending import notify


def approve(seller: Seller) -> None:
    seller.rejection_reason = ""
    if seller.proposed_name:
        seller.business_name, seller.proposed_name = seller.proposed_name, ""
        _tell(seller, lambda: _("Buyers now see your new seller name"))
    else:
        seller.status, seller.approved_at = SellerStatus.APPROVED, clock.now()
        _tell(seller, lambda: _("You can now sell with us"))


def reject(seller: Seller, reason: str) -> None:
    seller.rejection_reason = reason
    if seller.proposed_name:
        seller.proposed_name = ""
        _tell(seller, lambda: _("Your new seller name was not approved"), "/sell/profile")
    else:
        seller.status = SellerStatus.REJECTED
        _tell(seller, lambda: _("Your application to sell was not approved"))


def _tell(seller: Seller, title: Callable[[], str], path: str = "/sell") -> None:
    reason = seller.rejection_reason
    notify(seller.customer, Kind.SELLER_STATUS, title, path, body=reason, seller_id=seller.id)
