from datetime import timedelta

import pytest
import time_machine

from shop.catalog.cards import cards_for
from shop.catalog.models import FormerSlug, ProductImage, ProductStatus
from shop.core import clock
from shop.core.database import transaction
from shop.inventory import stock
from shop.orders.models import Order
from tests.support.factories import (
    ADDRESS,
    change,
    make_category,
    make_product,
    make_staff,
    naira,
    saved,
)
from tests.support.visitors import api_client, data, refusal

PICTURE = "/media/" + "a" * 32


def names(client, query="", path="/api/products"):
    return [each["name"] for each in data(client.get(f"{path}?{query}"))["products"]]


@pytest.fixture
def shelves():
    fabric, food = make_category("Fabric"), make_category("Food")
    lace = make_category("Lace", parent_id=fabric.id)
    cord = make_category("Cord", parent_id=lace.id)
    make_product("ankara", naira(3000), category_id=fabric.id, tags=["Wax Print"])
    make_product("Èwà", naira(1000), 0, category_id=food.id, rating_count=2, rating_sum=10)
    make_product("Cord lace", naira(9000), None, category_id=cord.id, tags=["Owambe"])
    sale = [{"compare_at_price": naira(800)}]
    make_product("Zobo", naira(500), variants=sale, rating_count=9, rating_sum=45)
    make_product("Hidden", category_id=fabric.id, status=ProductStatus.INACTIVE)
    return {"fabric": fabric.id, "lace": lace.id, "cord": cord.id, "food": food.id}


@time_machine.travel("2026-01-15 10:30:00Z", tick=False)
def test_a_product_is_listed_and_shown_as_the_contract_says(client):
    category = make_category("Electronics")
    product = make_product(
        "Wireless Mouse",
        quantity=50,
        description="Ergonomic",
        category_id=category.id,
        variants=[{"sku": "MOUSE-001", "cost_price": naira(2000)}],
    )
    saved(ProductImage(product_id=product.id, url="/images/back.jpg", position=1))
    saved(ProductImage(product_id=product.id, url=f"{PICTURE}-1600.webp", alt="Front"))

    listed, shown = client.get("/api/products"), client.get(f"/api/products/{product.id}")

    assert listed.json["message"] == "Products retrieved successfully"
    assert shown.json["message"] == "Product retrieved successfully"
    assert data(listed)["pagination"] == {
        "current_page": 1,
        "per_page": 15,
        "total": 1,
        "total_pages": 1,
    }
    [summary], full = data(listed)["products"], data(shown)["product"]
    promised = {
        "id": product.id,
        "name": "Wireless Mouse",
        "price": 4500,
        "description": "Ergonomic",
        "category": "Electronics",
        "category_id": category.id,
        "image_url": f"{PICTURE}-1600.webp",
        "in_stock": True,
        "quantity": 50,
        "created_at": "2026-01-15 10:30:00",
    }
    assert promised.items() <= summary.items() <= full.items()
    assert (full["sku"], full["is_active"]) == ("MOUSE-001", True)
    assert [image["alt"] for image in full["images"]] == ["Front", ""]
    assert "cost_price" not in listed.text + shown.text


def test_variants_add_up_to_their_product(client):
    product = make_product(
        variants=[
            {"title": "L", "price": naira(6000), "quantity": 0},
            {"title": "S", "price": naira(4000), "compare_at_price": naira(6000), "quantity": 2},
            {"title": "M", "compare_at_price": naira(100), "quantity": 3},
            {"title": "Gone", "price": 1, "archived_at": clock.now()},
        ]
    )

    [summary] = data(client.get("/api/products"))["products"]
    full = data(client.get(f"/api/products/{product.id}"))["product"]

    assert summary.items() <= full.items()
    figures = ("price", "compare_at_price", "max_price", "percent_off", "quantity", "sku")
    assert [full[name] for name in figures] == [4000, 6000, 6000, 33, 5, None]
    assert [(v["options"], v["compare_at_price"], v["in_stock"]) for v in full["variants"]] == [
        ({"Size": "L"}, None, False),
        ({"Size": "S"}, 6000, True),
        ({"Size": "M"}, None, True),
    ]


def test_untracked_stock_has_no_quantity(client):
    product = make_product(quantity=None)

    [summary] = data(client.get("/api/products"))["products"]

    assert (summary["quantity"], summary["in_stock"]) == (None, True)
    assert summary.items() <= data(client.get(f"/api/products/{product.id}"))["product"].items()


def test_held_units_cannot_be_bought_until_the_hold_runs_out(client):
    product = make_product(quantity=2)
    order = saved(Order(**ADDRESS, payment_method="paystack", currency="NGN", subtotal=0, total=0))
    with transaction():
        stock.hold(order.id, {product.variants[0].id: 2}, clock.now() + timedelta(minutes=30))

    assert data(client.get("/api/products"))["products"][0]["quantity"] == 0
    assert names(client, "in_stock=true") == []
    with time_machine.travel(clock.now() + timedelta(minutes=31)):
        assert data(client.get("/api/products"))["products"][0]["quantity"] == 2
        assert names(client, "in_stock=true") == ["Adire Shirt"]


def test_a_product_is_found_by_any_slug_it_has_had(client):
    product = make_product("ቡና", slug="ቡና")
    saved(FormerSlug(product_id=product.id, slug="coffee"))
    novel = make_product("198400", slug="198400")

    for name, wanted in {"ቡና": product, "coffee": product, "198400": novel}.items():
        assert data(client.get(f"/api/products/{name}"))["product"]["id"] == wanted.id


def test_a_product_that_is_not_for_sale_is_not_found(client):
    hidden = make_product(status=ProductStatus.INACTIVE)
    deleted = make_product(status=ProductStatus.ARCHIVED)

    for name in (hidden.id, hidden.slug, deleted.id, 0, "9" * 18, "9" * 40, "no-such-thing"):
        assert refusal(client.get(f"/api/products/{name}")) == (404, "Product not found")
    for name in ("-1", "1.5", "a b", "%25"):
        assert refusal(client.get(f"/api/products/{name}")) == (400, "Failed to fetch product")


def test_filters_and_sorting(client, shelves):
    expected = {
        "": ["Zobo", "Cord lace", "Èwà", "ankara"],
        "order=asc": ["ankara", "Èwà", "Cord lace", "Zobo"],
        "sort_by=name&order=asc": ["ankara", "Cord lace", "Èwà", "Zobo"],
        "sort_by=price": ["Cord lace", "ankara", "Èwà", "Zobo"],
        "sort_by=rating": ["Zobo", "Èwà", "Cord lace", "ankara"],
        "category_id={fabric}": ["Cord lace", "ankara"],
        "category_id={lace}": ["Cord lace"],
        "category_id=999999999": [],
        "min_price=1000&max_price=3000": ["Èwà", "ankara"],
        "min_price=1000.01": ["Cord lace", "ankara"],
        "max_price=0": [],
        "min_price=9&max_price=1": [],
        "tags=wax print": ["ankara"],
        "tags=OWAMBE, Wax Print": ["Cord lace", "ankara"],
        "tags=wax": [],
        "in_stock=true": ["Zobo", "Cord lace", "ankara"],
        "in_stock=false": ["Èwà"],
        "on_sale=true": ["Zobo"],
        "search=fabric&tags=owambe&in_stock=1": ["Cord lace"],
        "search=fabric&sort_by=price&order=asc": ["ankara", "Cord lace"],
        "per_page=3&page=2": ["ankara"],
        "page=1000000": [],
    }

    assert {query: names(client, query.format(**shelves)) for query in expected} == expected


def test_facets_count_subcategories_and_keep_the_whole_price_range(client, shelves):
    facets = data(client.get("/api/products?min_price=2000"))["filters"]

    counts = [(each["name"], each["count"]) for each in facets["categories"]]
    assert counts == [("Fabric", 2), ("Lace", 1), ("Cord", 1)]
    assert facets["price_range"] == {"min": 500, "max": 9000}
    assert data(client.get("/api/products?search=qq"))["filters"] == {
        "categories": [],
        "price_range": {"min": None, "max": None},
    }


@time_machine.travel("2026-01-15 10:30:00Z", tick=False)
def test_paging_is_stable_when_everything_ties(client):
    ids = [make_product("Same").id for _ in range(5)]

    for query in ("sort_by=price", "sort_by=name", "sort_by=rating", "search=same", ""):
        pages = (data(client.get(f"/api/products?{query}&per_page=2&page={n}")) for n in (1, 2, 3))
        assert [each["id"] for page in pages for each in page["products"]] == ids[::-1]


def test_bad_parameters_are_refused(client):
    for query in (
        "page=0",
        "page=x",
        "per_page=101",
        "category_id=-1",
        "category_id=" + "9" * 30,
        "min_price=-1",
        "max_price=1e400",
        "in_stock=maybe",
        "sort_by=cost_price",
        "order=up",
        "search=%00",
        "search=" + "a" * 201,
        "tags=" + "a," * 11,
    ):
        reply = client.get(f"/api/products?{query}")
        assert refusal(reply) == (400, "Failed to fetch products")
        assert list(reply.json["errors"]) == [query.partition("=")[0]]
    refused = refusal(client.get("/api/products/related?limit=0"))
    assert refused == (400, "Failed to fetch related products")


def test_related_products(client, shelves):
    product = make_product("Swiss lace", category_id=shelves["cord"])
    path = "/api/products/related"

    assert client.get(path).json["message"] == "Related products retrieved successfully"
    assert names(client, "limit=2", path) == ["Swiss lace", "Zobo"]
    assert names(client, f"category_id={shelves['lace']}", path) == ["Swiss lace", "Cord lace"]
    nearest_first = ["Cord lace", "ankara", "Zobo", "Èwà"]
    assert names(client, f"product_id={product.id}", path) == nearest_first
    both = f"product_id={product.id}&category_id={shelves['lace']}"
    assert names(client, both, path) == ["Cord lace"]


def test_categories_come_in_the_order_of_their_tree(client, shelves):
    listed = data(client.get("/api/categories"))["categories"]

    assert [(c["name"], c["parent_id"], c["depth"], c["product_count"]) for c in listed] == [
        ("Fabric", None, 1, 2),
        ("Lace", shelves["fabric"], 2, 1),
        ("Cord", shelves["lace"], 3, 1),
        ("Food", None, 1, 1),
    ]


def test_cards_keep_the_order_asked_for_and_drop_what_has_gone():
    first, second, gone = (make_product(name) for name in "ABC")
    change(gone, status=ProductStatus.ARCHIVED)

    cards = cards_for([second.id, gone.id, 10**12, first.id])

    assert [card.name for card in cards] == ["B", "A"]


def test_one_category_with_its_icon_and_family(client):
    top = make_category("Vehicles")
    cars = make_category("Cars", parent_id=top.id)
    make_product(category=make_category("Saloons", parent_id=cars.id))
    staff = api_client(make_staff())
    data(staff.patch(f"/api/admin/categories/{top.id}", json={"icon": "🚗"}))
    data(staff.patch(f"/api/admin/categories/{top.id}", json={"name": "Motors"}))
    assert data(client.get(f"/api/categories/{top.id}"))["icon"] == "🚗"
    assert "🚗" in client.get("/").text

    shown = data(client.get(f"/api/categories/{cars.id}"))
    assert [each["name"] for each in shown["category_path"]] == ["Motors", "Cars"]
    assert [(each["name"], each["product_count"]) for each in shown["children"]] == [("Saloons", 1)]
    assert (
        data(client.get(f"/api/categories?parent_id={cars.id}"))["categories"] == shown["children"]
    )
    assert client.get("/api/categories/987654").status_code == 404
