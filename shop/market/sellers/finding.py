from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core.database import db, locked
from shop.core.errors import Forbidden, NotFound
from shop.core.i18n import _
from shop.market.sellers.models import Seller


class SellerMissing(NotFound):
    def __init__(self) -> None:
        super().__init__("seller_not_found", _("Seller not found"))


def seller_of(customer: Customer) -> Seller | None:
    return db.session.scalar(select(Seller).filter_by(customer_id=customer.id))


def own_seller(customer: Customer) -> Seller:
    if seller := seller_of(customer):
        return seller
    raise SellerMissing


def get_seller(seller_id: int) -> Seller:
    if seller := db.session.get(Seller, seller_id):
        return seller
    raise SellerMissing


def public_seller(seller_id: int) -> Seller:
    """Applicants and banned sellers look as if they did not exist."""
    seller = get_seller(seller_id)
    if not seller.is_trading:
        raise SellerMissing
    return seller


def approved_seller(customer: Customer) -> Seller:
    seller = seller_of(customer)
    if seller is None or not seller.is_trading:
        raise Forbidden(_("Only approved sellers can do this."))
    return seller


def lock_seller(seller_id: int) -> Seller:
    """Changes to a seller's listings, balance and rating take turns on this row."""
    if seller := db.session.scalar(locked(select(Seller).filter_by(id=seller_id))):
        return seller
    raise SellerMissing
