"""What the cart, the order and the account ask about sellers."""

from collections.abc import Iterator

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.catalog.models import Product
from shop.core.database import db
from shop.core.i18n import _
from shop.market.listings.consignment import listing_of
from shop.market.sales.finding import SaleStage, count_at
from shop.market.sellers.finding import seller_of
from shop.market.sellers.models import Seller
from shop.orders import sellers
from shop.pricing.redemption import Buyer


@sellers.name_of.add
def _business_name(seller_id: int) -> str:
    return db.session.get_one(Seller, seller_id).business_name


@sellers.page_of.add
def _listing_path(product: Product) -> str:
    listing = listing_of(product)
    return listing.path if listing else ""


@sellers.is_the_seller.add
def _is_the_seller(buyer: Buyer, seller_id: int) -> bool:
    """By email too, since a guest's order joins the account that has its address."""
    seller = db.session.get_one(Seller, seller_id)
    by_email = bool(buyer.email) and buyer.email == seller.customer.email
    return by_email or buyer.customer_id == seller.customer_id


@belongings.reasons_to_stay.add
def _undelivered(customer: Customer) -> Iterator[str]:
    seller = seller_of(customer)
    if seller and (count_at(seller, SaleStage.TO_SEND) or count_at(seller, SaleStage.ON_ITS_WAY)):
        yield _("Goods that you sold have not been delivered yet.")
