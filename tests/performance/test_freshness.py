"""Whatever a process keeps, a change shows at once and nobody gets what is another's."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import requests
import time_machine
from sqlalchemy import select, text

from blueprints.catalog.cache import Recent
from shop.accounts.models import Customer
from shop.catalog.edition import Edition
from shop.catalog.models import ProductImage, ProductStatus
from shop.core import clock
from shop.core.database import db, transaction
from shop.core.store import Store
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.operations.maintenance import Maintenance
from shop.reviews.writing import NewReview, write_review
from shop.shoppers.favorites import add_favorite
from tests.support.application import recorded_sql
from tests.support.buying import Buyer
from tests.support.factories import (
    change,
    make_category,
    make_customer,
    make_product,
    make_staff,
    naira,
    saved,
)
from tests.support.visitors import api_client, data, page_client

PAGE = "/products/shirt"
LISTS = ("/", "/products", "/categories/fabric", "/search?q=shirt", "/products/cap")


@pytest.fixture
def shirt():
    fabric = make_category(slug="fabric")
    make_product("Cap", naira(900), slug="cap", category_id=fabric.id)
    return make_product("Shirt", naira(4500), quantity=1, slug="shirt", category_id=fabric.id)


def showing(client, words):
    """Which pages show the words. Each is asked for twice, so that it may be kept."""
    first, again = (
        {path for path in (PAGE, *LISTS) if words in client.get(path).text} for _ in "12"
    )
    assert first == again
    return first


def token_in(response):
    return re.search(r'name="csrf_token" value="([^"]+)"', response.text)[1]


def test_every_worker_shows_a_new_price_stock_and_status_at_once(shirt, production_server):
    staff, edit = api_client(make_staff()), f"/api/admin/products/update/{shirt.id}"
    with production_server() as site, ThreadPoolExecutor(12) as crowd:

        def seen(words):
            paths = [PAGE, "/categories/fabric"] * 18
            return set(crowd.map(lambda path: words in requests.get(site + path).text, paths))

        assert seen("₦4,500") == {True}
        data(staff.post(edit, json={"price": 5100}))
        assert seen("₦5,100") == {True}
        with transaction():
            stock.set_on_hand(shirt.variants[0].id, 0, Reason.COUNTED)
        assert seen("Sold out") == {True}
        data(staff.post(edit, json={"status": "inactive"}))
        assert seen("₦5,100") == {False}


def test_a_hold_shows_when_it_starts_and_when_it_ends(shirt, client, gateway):
    assert showing(client, "Sold out") == set()
    Buyer().add(shirt).start()
    assert showing(client, "Sold out") == {PAGE, *LISTS}
    assert "Shirt" not in client.get("/products?in_stock=true").text
    with time_machine.travel(clock.now() + timedelta(hours=1)):
        assert showing(client, "Sold out") == set()
        assert "Shirt" in client.get("/products?in_stock=true").text


def test_a_sale_shows_without_making_every_page_again(shirt, client, gateway):
    edition = Edition.load().token
    assert showing(client, "Sold out") == set()
    Buyer().add(shirt).pay(gateway)
    assert showing(client, "Sold out") == {PAGE, *LISTS}
    assert Edition.load().token == edition


def test_stock_that_moves_between_variants_shows(client):
    sizes = [{"title": "S", "quantity": 1}, {"title": "M", "quantity": 2}]
    small, medium = make_product(slug="shirt", variants=sizes).variants
    assert "Sold out" not in client.get(PAGE).text
    with transaction():
        stock.adjust(small.id, -1, Reason.COUNTED)
        stock.adjust(medium.id, 1, Reason.COUNTED)
    assert "Sold out" in client.get(PAGE).text


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda shirt: change(shirt, name="Shirt Two"), "Shirt Two"),
        (lambda shirt: change(shirt.variants[0], compare_at_price=naira(9000)), "₦9,000"),
        (lambda shirt: change(shirt.category, name="Cloth"), "Cloth"),
        (lambda shirt: saved(ProductImage(product_id=shirt.id, url="/new.jpg")), "/new.jpg"),
        (lambda shirt: Store.change(currency="GHS"), "GH₵4,500"),
    ],
)
def test_other_changes_show_at_once(shirt, client, edit, words):
    assert showing(client, words) == set()
    edit(shirt)
    assert showing(client, words) == {PAGE, *LISTS}


def test_price_and_status_show_even_when_changed_in_sql(shirt, client):
    def run(sql):
        with db.engine.begin() as connection:
            connection.execute(text(sql), {"id": shirt.id})

    assert showing(client, "₦4,500") == {PAGE, *LISTS}
    run("UPDATE variants SET price = 510000 WHERE product_id = :id")
    assert showing(client, "₦5,100") == {PAGE, *LISTS}
    run(f"UPDATE products SET status = '{ProductStatus.INACTIVE}' WHERE id = :id")
    assert showing(client, "₦5,100") == set()


def test_reviews_show_at_once(shirt, client, gateway):
    assert showing(client, "Fits well") == set()
    customer = make_customer()
    review = write_review(customer, shirt.id, NewReview(rating=5, comment="Fits well"))
    assert showing(client, "Fits well") == {PAGE}
    change(review, reply="Thank you, Ada")
    assert showing(client, "Thank you, Ada") == {PAGE}
    change(shirt.variants[0], track_stock=False)  # So that only the order tells of the sale.
    assert showing(client, "Verified purchase") == set()
    Buyer(customer).add(shirt).pay(gateway)
    assert showing(client, "Verified purchase") == {PAGE}


def test_a_page_that_reads_more_than_the_catalogue_is_not_kept(app, shirt, client, monkeypatch):
    customer = make_customer(name="Ada Obi")

    def newest_customer():
        return [("newest", db.session.scalar(select(Customer.name)))]

    monkeypatch.setitem(app.jinja_env.globals, "page_links", newest_customer)
    assert showing(client, "Ada Obi") == {PAGE, *LISTS}
    change(customer, name="Ada Eze")
    assert showing(client, "Ada Eze") == {PAGE, *LISTS}


def test_each_guest_gets_their_own_token_count_and_messages(app, shirt):
    ada, bola = app.test_client(), app.test_client()
    tokens = [token_in(each.get(PAGE)) for each in (ada, bola)]
    line = {"variant_id": shirt.variants[0].id}
    bola.post("/cart/add", data=line | {"csrf_token": tokens[0]})
    assert bola.get_cookie("cart_token") is None
    ada.post("/cart/add", data=line | {"csrf_token": tokens[0]})

    assert "Shirt is in your cart." in ada.get(PAGE).text
    assert showing(ada, "is in your cart") == showing(bola, "is in your cart") == set()
    assert showing(ada, '<span class="count">1<') == {PAGE, *LISTS}
    assert showing(bola, '<span class="count">') == set()


def test_a_customers_page_is_neither_kept_nor_taken_from_a_guests(shirt, client):
    change(shirt.variants[0], on_hand=0)  # So that the page offers to mail them.
    ada = page_client(make_customer(email="ada@example.com"))
    bola = page_client(make_customer(email="bola@example.com"))
    for _turn in range(2):
        assert showing(ada, "ada@example.com") == showing(bola, "bola@example.com") == {PAGE}
        assert showing(client, "@example.com") == showing(bola, "ada@example.com") == set()
    headers = ada.get(PAGE).headers
    assert (headers["Cache-Control"], headers.get("ETag")) == ("private, no-store", None)


def test_the_api_keeps_a_customers_favourites_to_themselves(shirt, client):
    customer = make_customer()
    add_favorite(customer, shirt.id)
    theirs = api_client(customer)

    def is_favorite(asker):
        one = data(asker.get("/api/products/shirt"))["product"]
        listed = data(asker.get("/api/products?search=shirt"))["products"][0]
        return one["is_favorite"], listed["is_favorite"]

    seen = [is_favorite(each) for each in (theirs, client, client, theirs)]
    assert seen == [(True, True), (False, False), (False, False), (True, True)]


def test_a_browsers_copy_is_good_until_something_in_it_changes(app, shirt, client):
    first = client.get(PAGE)
    assert first.headers["Cache-Control"] == "private, no-cache"
    held = {"If-None-Match": first.headers["ETag"]}
    with time_machine.travel(clock.now() + timedelta(minutes=5)):
        again = client.get(PAGE, headers=held | {"Accept-Encoding": "gzip"})
    assert (again.status_code, again.data) == (304, b"")
    assert app.test_client().get(PAGE, headers=held).status_code == 200
    change(shirt.variants[0], on_hand=2)
    assert client.get(PAGE, headers=held).status_code == 200


def test_with_the_cache_off_pages_are_the_same_and_always_read_afresh(shirt, client, configure):
    def category_page():
        with recorded_sql() as statements:
            return client.get("/categories/fabric").text, len(statements)

    kept = [category_page() for _turn in range(2)]
    configure(cache_enabled=False)
    assert [category_page() for _turn in range(2)] == [(kept[0][0], 5)] * 2
    assert kept[1] == (kept[0][0], 1)


def test_a_kept_page_is_not_sent_while_the_store_is_closed(shirt, client):
    assert showing(client, "Shirt") == {PAGE, *LISTS}
    Maintenance.change(on=True)
    assert {client.get(path).status_code for path in (PAGE, *LISTS)} == {503}


def test_a_refusal_is_not_kept(shirt, client):
    for path, status in {"/products/hat": 404, "/products?min_price=x": 400}.items():
        for _turn in range(2):
            response = client.get(path)
            assert (response.status_code, response.headers.get("ETag")) == (status, None)


def test_what_went_longest_unused_is_forgotten_first():
    recent = Recent(most_bytes=10)
    for key in "abb":
        recent.put(key, key.upper(), size=5)
    assert recent.get("a") == "A"
    recent.put("c", "C", size=5)
    assert [recent.get(key) for key in "abc"] == ["A", None, "C"]
    recent.put("d", "D", size=11)
    assert [recent.get(key) for key in "acd"] == [None, None, None]
