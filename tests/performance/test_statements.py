"""The SQL statements behind each main page and list, which must not grow with the rows shown."""

from itertools import count

from shop.catalog.edition import note_change
from shop.catalog.models import ProductImage
from shop.core.database import transaction
from shop.reviews.writing import NewReview, write_review
from shop.shoppers.favorites import add_favorite
from shop.staff.audit import audit
from tests.support.application import recorded_sql
from tests.support.buying import Buyer
from tests.support.factories import (
    make_category,
    make_coupon,
    make_customer,
    make_product,
    make_staff,
    saved,
)
from tests.support.market import make_listing, make_seller
from tests.support.visitors import api_client, page_client
from tests.support.zones import make_zone

# The first time after the catalogue changes, and from then on.
GUEST = {
    "/": (3, 1),
    "/products/plain": (4, 1),
    "/products/reviewed": (5, 2),
    "/categories/fabric": (4, 1),
    "/search?q=adire": (4, 1),
    "/api/products/plain": (4, 1),
    "/api/products": (4, 1),
}
GUEST_WITH_CART = {"/cart": 2, "/api/cart": 2, "/checkout": 3, "/products/plain": 2}
CUSTOMER = {
    "/products/plain": 7,
    "/categories/fabric": 4,
    "/cart": 3,
    "/account": 8,
    "/account/orders": 6,
    "/account/favorites": 6,
    "/api/orders/order-history": 4,
    "/api/favorites": 4,
}
STAFF = {
    "/admin": 20,
    "/admin/orders": 8,
    "/admin/payments": 8,
    "/admin/products": 9,
    "/admin/categories": 5,
    "/admin/customers": 6,
    "/admin/coupons": 5,
    "/admin/reviews": 5,
    "/admin/reports": 9,
    "/admin/reports?by=product": 12,
    "/admin/audit-log": 6,
    "/admin/staff": 4,
    "/api/admin/orders": 5,
    "/api/admin/payments": 4,
    "/api/admin/products": 6,
    "/api/admin/customers": 4,
    "/api/admin/reviews": 2,
}


def statements(client, path):
    with recorded_sql() as recorded:
        assert client.get(path).status_code == 200, path
    return len(recorded)


def usual(paths, page, api):
    def second_time(path):
        client = api if path.startswith("/api/") else page
        client.get(path)
        return statements(client, path)

    return {path: second_time(path) for path in paths}


def first_and_usual(client, path):
    with transaction():
        note_change()
    client.get("/contact")  # Which reads the categories, once for all pages.
    return statements(client, path), statements(client, path)


def test_statements_do_not_grow_with_rows(app, gateway, configure):
    configure(marketplace=True)  # Which adds to some pages, and takes from none.
    customer, owner, guest, numbers = make_customer(), make_staff(), Buyer(), count()
    fabric = make_category(slug="fabric")
    make_product(slug="plain", category_id=fabric.id)
    reviewed = make_product(slug="reviewed", category_id=fabric.id)
    bought = []

    def add_a_row_to_every_list():
        inside = make_category(parent_id=fabric.id)
        product = make_product(category_id=inside.id, variants=[{"title": "S"}, {"title": "M"}])
        saved(ProductImage(product_id=product.id, url="/front.jpg"))
        Buyer(customer).add(product, variant=1).pay(gateway)
        bought.append(product)
        for each in bought:
            Buyer(customer).add(each)
        guest.add(product)
        add_favorite(customer, product.id)
        other = make_customer()
        Buyer(other).add(product).pay(gateway)
        for each in (product, reviewed):
            write_review(other, each.id, NewReview(rating=4, comment="Good"))
        make_coupon(f"SAVE{next(numbers)}")
        with transaction():
            audit(make_staff(), "product.updated", product.id, product.name)

    add_a_row_to_every_list()
    for _turn in range(2):
        add_a_row_to_every_list()
        add_a_row_to_every_list()
        assert {path: first_and_usual(app.test_client(), path) for path in GUEST} == GUEST
        assert usual(GUEST_WITH_CART, guest.client, guest.client) == GUEST_WITH_CART
        assert usual(CUSTOMER, page_client(customer), api_client(customer)) == CUSTOMER
        assert usual(STAFF, page_client(owner), api_client(owner)) == STAFF


def test_a_product_takes_three_statements_once_its_category_is_known(client):
    fabric = make_category()
    first, *others = (make_product(category_id=fabric.id) for _product in range(3))
    client.get(f"/products/{first.slug}")
    paths = [f"/products/{others[0].slug}", f"/api/products/{others[1].id}"]
    assert [statements(client, path) for path in paths] == [3, 3]


def test_a_first_add_and_the_cart_in_a_store_with_delivery_zones(client):
    make_zone()
    line = {"variant_id": make_product().variants[0].id}
    with recorded_sql() as recorded:
        assert client.submit("/cart/add", line).status_code == 303
    verbs = [each.split()[0] for each in recorded if each != "BEGIN IMMEDIATE"]
    assert verbs == ["SELECT", "SELECT", "INSERT", "INSERT"]
    assert usual(["/cart"], client, client) == {"/cart": 3}


def test_the_marketplaces_statements_do_not_grow_with_listings(client, configure):
    configure(marketplace=True)
    seller = make_seller()
    first = make_listing(seller)
    expected = {
        "/listings": 7,
        "/listings?search=phone": 7,
        first.path: 6,
        seller.path: 8,
        "/api/listings": 6,
        f"/api{first.path}": 6,
    }
    own = {"/sell": 16, "/sell/listings": 12}
    for _turn in range(2):
        for each in (seller, seller, make_seller()):
            listing = make_listing(each, category=make_category())
            saved(ProductImage(product_id=listing.product_id, url="/front.jpg"))
        assert usual(expected, client, client) == expected
        assert usual(own, page_client(seller.customer), None) == own
