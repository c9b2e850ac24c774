"""A store with two sellers who can be paid, and carts that mix their goods with its own."""

from sqlalchemy import func, select

from shop.core.database import db
from shop.fulfilment.models import Parcel
from shop.market.earnings.balances import balance_of
from shop.market.earnings.models import Entry, EntryKind
from tests.support.application import refresh
from tests.support.buying import Buyer, assert_books_balance
from tests.support.factories import make_product, make_staff, naira
from tests.support.market import make_listing, make_payable, make_seller
from tests.support.visitors import api_client
from tests.support.zones import make_zone


class Market:
    """A ₦5,000 cap of the store's, Tunde's ₦20,000 phone and Efe's ₦10,000 stool. Delivery is
    ₦3,000, and commission 10%."""

    def __init__(self, gateway):
        self.gateway, self.staff = gateway, api_client(make_staff())
        make_zone(methods=[{"fee": naira(3000)}, {"pickup_address": "3 Awolowo Road"}])
        self.tunde = make_payable(make_seller("Tunde Phones"), gateway)
        self.efe = make_payable(make_seller("Efe Makes"), gateway)
        self.cap = make_product("Fila Cap", naira(5000), 99)
        self.phone = make_listing(self.tunde, "Used phone", naira(20_000), 99).product
        self.stool = make_listing(self.efe, "Iroko stool", naira(10_000), 99).product

    def cart(self, *products, customer=None):
        """By default, one of each."""
        buyer = Buyer(customer)
        for product in products or (self.cap, self.phone, self.stool):
            buyer.add(product)
        return buyer

    def buy(self, *products, customer=None):
        return self.cart(*products, customer=customer).pay(self.gateway)

    def share_in(self, reference, seller):
        return self.gateway.transactions[reference].split.get(seller.subaccount_code, 0)

    def assert_agrees_with_gateway(self):
        assert_books_balance()
        for seller in (self.tunde, self.efe):
            paid = select(func.sum(Entry.amount)).filter_by(
                seller_id=seller.id, kind=EntryKind.SPLIT
            )
            assert -(db.session.scalar(paid) or 0) == self.gateway.books.paid_to(
                seller.subaccount_code
            )


def orders_in_parcels():
    """Their addresses for staff."""
    ids = db.session.scalars(select(Parcel.order_id).distinct())
    return [f"/admin/orders/{order_id}" for order_id in ids]


def balance(seller):
    refresh()
    return balance_of(seller.id)


def ledger(seller):
    """Oldest first, in naira."""
    refresh()
    theirs = select(Entry).filter_by(seller_id=seller.id).order_by(Entry.id)
    return [(each.kind, each.amount / 100) for each in db.session.scalars(theirs)]
