from datetime import timedelta

import pytest

from shop.cart.carts import forget_abandoned_guest_carts
from shop.cart.models import Cart, CartItem
from shop.catalog.models import ProductStatus
from shop.core import clock
from shop.core.database import transaction
from shop.inventory import stock
from shop.inventory.models import Reason
from tests.support.application import recorded_sql
from tests.support.buying import Buyer, count
from tests.support.factories import PASSWORD, change, make_customer, make_product, naira
from tests.support.visitors import api_client, data, refusal


def add(client, **line):
    return client.post("/api/cart/add", json=line)


def test_a_guest_fills_changes_and_empties_a_cart(client):
    mouse = make_product("Wireless Mouse", naira(4500))
    added = add(client, product_id=mouse.id, quantity=2)
    assert added.json["message"] == "Item successfully added to cart"
    assert data(added) == {
        "message": "Item added to cart",
        "cart_token": client.get_cookie("cart_token").value,
    }

    cart = client.get("/api/cart")
    assert cart.json["message"] == "Cart retrieved successfully"
    line = {"product_name": "Wireless Mouse", "quantity": 2, "price": 4500, "subtotal": 9000}
    assert data(cart)["items"][0].items() >= (line | {"product_id": mouse.id}).items()
    assert data(cart)["summary"].items() >= {"subtotal": 9000, "discount": 0, "total": 9000}.items()

    updated = client.put("/api/cart/update_quantity", json={"product_id": mouse.id, "quantity": 5})
    assert updated.json["message"] == "Quantity updated successfully"
    assert data(updated) == {
        "message": "Cart item quantity updated",
        "new_quantity": 5,
        "new_total": 22500,
    }

    removed = client.put("/api/cart/remove", json={"cart_item_id": data(cart)["items"][0]["id"]})
    assert removed.json["message"] == "Item successfully removed"
    assert data(removed) == {"message": "Item removed from cart"}
    assert data(client.get("/api/cart"))["items"] == []


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("add", {"quantity": 1}, "Product ID is required"),
        ("add", {"product_id": 10**17, "quantity": 1}, "Product not found"),
        ("add", {"product_id": "it", "quantity": 3}, "Insufficient stock"),
        ("add", {"product_id": "it", "quantity": 0}, "Validation failed"),
        ("add", {"product_id": "it", "quantity": 1.5}, "Validation failed"),
        ("remove", {}, "Product ID or cart item ID is required"),
        ("remove", {"product_id": 10**17}, "Item not found in cart"),
        ("update_quantity", {"product_id": "it", "quantity": 0}, "Invalid quantity"),
        ("update_quantity", {"product_id": 10**17, "quantity": 1}, "Product not found in cart"),
        ("update_quantity", {"product_id": "it", "quantity": 4}, "Insufficient stock"),
    ],
)
def test_a_refusal_has_the_contracts_words_and_changes_nothing(path, body, message):
    product = make_product(quantity=3)
    buyer = Buyer().add(product)
    body = {name: product.id if value == "it" else value for name, value in body.items()}
    send = buyer.client.post if path == "add" else buyer.client.put
    assert refusal(send(f"/api/cart/{path}", json=body)) == (400, message)
    assert [line["quantity"] for line in buyer.cart()["items"]] == [1]


def test_looking_and_being_refused_write_nothing(client):
    product = make_product(quantity=0)
    paths = ["/", f"/products/{product.slug}", "/cart", "/api/cart", "/api/products"]
    with recorded_sql() as statements:
        assert [client.get(path).status_code for path in paths] == [200] * 5
    assert all(statement.startswith(("SELECT", "WITH")) for statement in statements)
    assert add(client, product_id=product.id).status_code == 400
    assert count(Cart) == 0


def test_the_token_also_works_as_a_header_but_is_never_the_guests_choice(app):
    product, client = make_product(), app.test_client(use_cookies=False)
    chosen = {"X-Cart-Token": "a" * 43}
    reply = client.post("/api/cart/add", json={"product_id": product.id}, headers=chosen)
    assert data(client.get("/api/cart", headers=chosen))["items"] == []
    given = {"X-Cart-Token": reply.headers["X-Cart-Token"]}
    assert len(data(client.get("/api/cart", headers=given))["items"]) == 1


def test_nobody_can_touch_anothers_cart():
    product = make_product()
    owner, other = Buyer(make_customer()).add(product), Buyer().add(make_product("Cap"))
    line = {"cart_item_id": owner.cart()["items"][0]["id"]}
    assert refusal(other.client.put("/api/cart/remove", json=line))[0] == 400
    assert len(owner.cart()["items"]) == 1


def test_a_product_with_options_needs_one_named(client):
    shirt = make_product(variants=[{"title": "S"}, {"title": "M", "price": naira(5000)}])
    assert list(add(client, product_id=shirt.id).json["errors"]) == ["variant_id"]
    data(add(client, product_id=shirt.id, variant_id=shirt.variants[1].id))
    assert data(client.get("/api/cart"))["summary"]["total"] == 5000


def test_amounts_beyond_32_bits_are_exact():
    buyer = Buyer().add(make_product(price=naira("90000000000.01"), quantity=None), 7)
    assert '"total":630000000000.07' in buyer.client.get("/api/cart").text


def test_a_cart_opens_and_explains_whatever_became_of_its_products():
    dearer, gone, archived, short = (make_product(name) for name in "ABCD")
    buyer = Buyer().add(dearer).add(gone).add(archived).add(short, 3)
    change(dearer.variants[0], price=naira(5000))
    change(archived, status=ProductStatus.ARCHIVED)
    with transaction():
        stock.set_on_hand(gone.variants[0].id, 0, Reason.COUNTED)
        stock.set_on_hand(short.variants[0].id, 2, Reason.COUNTED)
    notices = [
        "The price has changed. It was ₦4,500 when you added it.",
        "This has sold out.",
        "This is no longer for sale.",
        "Only 2 left.",
    ]
    assert [line["notice"] for line in buyer.cart()["items"]] == notices
    page = buyer.client.get("/cart").text
    assert all(notice in page for notice in notices)
    assert refusal(buyer.try_checkout()) == (400, "Cart validation failed")


def test_signing_in_merges_the_guests_cart_capped_to_stock():
    customer, shirt, cap = make_customer(), make_product(quantity=3), make_product("Cap")
    Buyer(customer).add(shirt, 2)
    guest = Buyer().add(shirt, 2).add(cap)
    credentials = {"email": customer.email, "password": PASSWORD}
    signed_in = data(guest.client.post("/api/auth/login", json=credentials))
    assert signed_in["cart_notices"] == ["Only 3 of Adire Shirt left, so your cart has that."]
    items = data(api_client(customer).get("/api/cart"))["items"]
    assert [(line["product_name"], line["quantity"]) for line in items] == [
        ("Adire Shirt", 3),
        ("Cap", 1),
    ]
    assert guest.cart()["items"] == []


def test_only_guests_old_carts_are_tidied(time_machine):
    product = make_product()
    Buyer().add(product)
    Buyer(make_customer()).add(product)
    time_machine.move_to(clock.now() + timedelta(days=61))
    Buyer().add(product)
    forget_abandoned_guest_carts()
    assert (count(Cart), count(CartItem)) == (2, 2)


def test_a_variant_is_chosen_by_its_options(client):
    cap = make_product("Cap", variants=[{"title": "S"}, {"title": "M"}, {"title": "L"}])
    for wrong in ({"size": "XL"}, {"colour": "M"}, {"size": "M", "colour": "red"}):
        refused = add(client, product_id=cap.id, selected_variant=wrong)
        assert list(refused.json["errors"]) == ["selected_variant"]
    data(add(client, product_id=cap.id, selected_variant={"size": "l"}))
    assert [each["variant_title"] for each in data(client.get("/api/cart"))["items"]] == ["L"]
