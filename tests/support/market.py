"""Sellers and listings for tests to start from."""

from datetime import timedelta

from blueprints.demo.gateway.records import Subaccount
from shop.catalog.models import ProductStatus
from shop.core import clock
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.sellers.models import Seller, SellerStatus
from tests.support.factories import change, make_customer, make_product, saved


def make_seller(business_name="Tunde Phones", customer=None, **values):
    """Approved, and without a bank account."""
    defaults = {"status": SellerStatus.APPROVED, "approved_at": clock.now()}
    customer = customer or make_customer(name="Tunde Bello")
    return saved(Seller(customer=customer, business_name=business_name, **defaults | values))


def make_payable(seller, gateway=None):
    """Its listings then go in the cart. Paying for them needs the `gateway` to know it too."""
    subaccount = Subaccount(
        id=seller.id,
        business_name=seller.business_name,
        bank_code="058",
        account_number="0123456789",
        percentage_charge=10,
    )
    if gateway:
        gateway.books.records.subaccounts[subaccount.code] = subaccount
    change(seller, subaccount_code=subaccount.code, subaccount_mode="test")
    return seller


def make_listing(seller, title="Used phone", price=8_000_000, quantity=1, category=None, **values):
    """Active, and for sale."""
    product = make_product(
        title,
        price,
        quantity,
        status=ProductStatus.CONSIGNED,
        seller_id=seller.id,
        category=category,
    )
    defaults = {
        "status": ListingStatus.ACTIVE,
        "published_at": clock.now(),
        "expires_at": clock.now() + timedelta(days=30),
    }
    return saved(SellerListing(product=product, seller=seller, **defaults | values))
