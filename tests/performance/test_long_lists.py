"""Lists that read only what a page needs must still give what reading everything would."""

from sqlalchemy import select

from shop.catalog.models import Product
from shop.catalog.stockroom import StaffProductSearch, search_products
from shop.core import clock
from shop.core.database import db
from shop.core.scanning import mentions
from shop.shoppers.directory import CustomerSearch, search_customers
from tests.support.buying import Buyer
from tests.support.factories import change, make_customer, make_product, naira


def one_by_one(search, kind, **asked):
    """Every page of one row, as far as the first empty one."""
    total = search(kind(**asked, per_page=1)).total
    pages = [search(kind(**asked, per_page=1, page=n + 1)) for n in range(total + 1)]
    assert {page.total for page in pages} == {total}
    assert not pages[-1].items
    return [row for page in pages for row in page.items]


def test_products_sort_by_their_cheapest_variant_that_is_left():
    def priced(*prices):
        return make_product(variants=[{"title": str(n), "price": p} for n, p in enumerate(prices)])

    dear, level, cheap = priced(100, 900), priced(500, 500), priced(800, 300)
    change(dear.variants[0], archived_at=clock.now())
    assert one_by_one(search_products, StaffProductSearch, sort="price") == [cheap, level, dear]
    assert one_by_one(search_products, StaffProductSearch, q=level.code) == [level]
    assert one_by_one(search_products, StaffProductSearch, q=dear.name[0]) == [cheap, level, dear]


def test_customers_sort_by_spending_without_guests_or_closed_accounts(gateway):
    idle, ada, bola, gone = (make_customer(name=name) for name in ("Ada I", "Ada O", "Bola", "Eze"))
    for buyer, amount in ((ada, 1000), (bola, 2000), (gone, 3000), (None, 4000)):
        Buyer(buyer).add(make_product(price=naira(amount))).pay(gateway)
    change(gone, closed_at=clock.now())
    assert one_by_one(search_customers, CustomerSearch, sort="spent") == [bola, ada, idle]
    assert one_by_one(search_customers, CustomerSearch, sort="spent", q="ada") == [ada, idle]


def test_a_search_takes_every_sign_as_itself():
    names = ["100% a_b/c", "1000 axb\\c", "قميص"]
    for name in names:
        make_product(name)
    for text, found in {"0%": 0, "a_b": 0, "b/c": 0, "b\\c": 1, "مي": 2}.items():
        query = select(Product.name).where(mentions(Product.name, text))
        assert db.session.scalars(query).all() == [names[found]]
