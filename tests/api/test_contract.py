"""The 44 endpoints that existing clients rely on, with the values and replies they expect."""

from datetime import timedelta

import pytest
import time_machine

from shop.auth.passwords import hash_password
from shop.core import clock
from tests.support.factories import make_category, make_staff
from tests.support.shapes import misfits, shape
from tests.support.visitors import refusal

PAGES = shape("current_page:int per_page:int total:int total_pages:int")
TIMES = "created_at:time updated_at:time"
CARD = "id:int name price:num description image_url"
USER = "user_id:int name email"
ADMIN = "admin_id:int name email"
PERSON = shape("id:int name email phone is_verified:bool")
PLACE = "city state postal_code country"
SHIPPING = f"id:int cart_id:int first_name last_name email phone address {PLACE}"
ORDER = "id:int order_number status total_amount:num created_at:time"
NOTICE = "id:int type message created_at:time"
STOCKED = "id:int product_code name price:num quantity:int status"
COSTED = f"{STOCKED} description cost_price:num sku created_at:time"

INVALID = "Validation failed"
DEAD_TOKEN = "Invalid or expired token"
LINK_SENT = "If that email is registered, a reset link has been sent."
BLOCKED = "Account blocked due to too many login attempts"
UNKNOWN = 987_654

JOHN = {"email": "user@example.com", "password": "securePassword123"}
OWNER = {"email": "admin@example.com", "password": "adminPassword123"}
NEW_PASSWORD = {"password": "newPassword123", "confirm_password": "newPassword123"}
DESTINATION = {
    "first_name": "John",
    "last_name": "Doe",
    "email": "john@example.com",
    "phone": "1234567890",
    "address": "123 Main St",
    "city": "Lagos",
    "state": "Lagos",
    "postal_code": "100001",
    "country": "Nigeria",
}
KEYBOARD = {
    "name": "Mechanical Keyboard",
    "description": "RGB mechanical gaming keyboard",
    "price": 12000,
    "cost_price": 5000,
    "quantity": 30,
    "sku": "KEYBOARD-001",
    "image_url": "/images/keyboard.jpg",
    "status": "active",
}


class Caller:
    """A request is written `"POST /cart/add"`."""

    def __init__(self, app, answered):
        self.app, self.client, self.answered = app, app.test_client(), answered

    def use(self, token):
        self.client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"

    def ok(self, request, message, expected, body=None, status=200):
        response = self._send(self.client, request, body)
        reply = response.json
        assert (response.status_code, reply["message"]) == (status, message), reply
        assert reply["success"] is True
        assert list(misfits(reply["data"], expected)) == [], request
        sent = response.request
        self.answered.add(self.app.url_map.bind("").match(sent.path, sent.method)[0])
        return reply["data"]

    def private(self, request, message, expected, body=None, status=200):
        """As `ok`, once a stranger has been turned away."""
        assert refusal(self._send(self.app.test_client(), request, body)) == (401, "Unauthorized")
        return self.ok(request, message, expected, body, status)

    def refused(self, request, message, body=None, status=400):
        response = self._send(self.client, request, body)
        assert refusal(response) == (status, message), request
        assert isinstance(response.json["errors"], dict)

    def _send(self, client, request, body):
        method, path = request.split()
        return client.open(f"/api{path}", method=method, json=body)


def test_every_endpoint_answers_as_promised(app, gateway, google, mailbox, configure):
    configure(code_resend_seconds=0)
    answered = set()
    admin, john = Caller(app, answered), Caller(app, answered)
    open_the_panel(admin)
    product_id, category_id = stock_the_shop(admin)
    browse(john, product_id, category_id)
    sign_up(john, mailbox)
    keep_the_account(john)
    fill_the_cart(john, product_id)
    give_an_address(john)
    pay(john, gateway)
    read_the_news(admin)
    remove_a_product(admin, john, product_id)
    john.private("POST /auth/logout", "Logged out successfully", [])
    john.refused("GET /auth/me", "Unauthorized", status=401)
    admin.private("POST /admin/auth/logout", "Logout successful", [])
    admin.refused("GET /admin/auth/me", "Unauthorized", status=401)
    recover(john, "/auth", JOHN, mailbox, "Invalid email format")
    recover(admin, "/admin/auth", OWNER, mailbox, "Invalid email")
    come_from_google(john, google)
    assert len(answered) == 44


def open_the_panel(admin):
    make_staff(
        name="Admin User", email=OWNER["email"], password_hash=hash_password(OWNER["password"])
    )
    login = "POST /admin/auth/login"
    admin.refused(login, INVALID, {"email": OWNER["email"]})
    admin.refused(login, "Invalid credentials", OWNER | {"password": "wrong"})
    admin.use(admin.ok(login, "Login successful", shape(f"{ADMIN} api_token"), OWNER)["api_token"])
    admin.private("GET /admin/auth/me", "Admin authenticated", shape(f"{ADMIN} {TIMES}"))


def stock_the_shop(admin):
    new = KEYBOARD | {"category_id": make_category("Electronics").id}
    whole = f"{COSTED} category_id:int image_url"
    coming = shape("next_product_id:int")
    admin.private("GET /admin/products/next-id", "Next Product ID fetched successfully", coming)
    store = "POST /admin/products/store"
    made = admin.private(store, "Product Created Successfully", shape(whole), new, 201)
    assert made.items() >= new.items()
    admin.refused(store, "Required fields missing", {"name": "Mouse"})
    admin.refused(store, INVALID, new | {"price": -1})
    admin.refused(store, "SKU already exists", new)

    update, changes = (
        "POST /admin/products/update",
        {"price": 13500, "quantity": 25, "status": "active"},
    )
    expected = shape(f"{STOCKED} updated_at:time")
    changed = admin.private(
        f"{update}/{made['id']}", "Product Updated Successfully", expected, changes
    )
    assert changed.items() >= changes.items()
    admin.refused(f"{update}/{made['id']}", INVALID, {"price": "dear"})
    admin.refused(f"{update}/{UNKNOWN}", "Product not found", changes, 404)

    listed = shape(products=[shape(COSTED)], pagination=PAGES)
    found = admin.private("GET /admin/products?page=1", "Products fetched successfully", listed)
    assert found["pagination"]["per_page"] == 10
    detail = shape(f"{whole} category updated_at:time")
    admin.private(f"GET /admin/products/{made['id']}", "Product fetched successfully", detail)
    admin.refused(f"GET /admin/products/{UNKNOWN}", "Product not found", status=404)
    return made["id"], new["category_id"]


def browse(john, product_id, category_id):
    cards = [shape(f"{CARD} category in_stock:bool quantity:int")]
    listed = shape(products=cards, pagination=PAGES)
    found = john.ok("GET /products?page=1", "Products retrieved successfully", listed)
    assert found["pagination"] == {"current_page": 1, "per_page": 15, "total": 1, "total_pages": 1}
    john.refused("GET /products?page=first", "Failed to fetch products")

    fields = f"{CARD} category_id:int category quantity:int sku is_active:bool {TIMES}"
    detail = shape(product=shape(fields, images=[shape("id:int url alt")]))
    found = john.ok(f"GET /products/{product_id}", "Product retrieved successfully", detail)
    assert "cost_price" not in found["product"]
    john.refused(f"GET /products/{UNKNOWN}", "Product not found", status=404)
    john.refused("GET /products/1.5", "Failed to fetch product")

    related = f"GET /products/related?category_id={category_id}&limit=10"
    john.ok(related, "Related products retrieved successfully", shape(products=[shape(CARD)]))
    john.refused("GET /products/related?limit=many", "Failed to fetch related products")


def sign_up(john, mailbox):
    signup, new = (
        "POST /auth/signup",
        JOHN | {"confirm_password": JOHN["password"], "name": "John Doe"},
    )
    john.refused(signup, INVALID, JOHN)
    john.refused(signup, "Passwords do not match", new | {"confirm_password": "another one"})
    john.ok(signup, "User registered successfully", shape(f"{USER} message"), new, 201)
    john.refused(signup, "Email already exists", new)
    login = "POST /auth/login"
    john.refused(login, "Account not verified", JOHN)

    resend, email = "POST /auth/resend-code", {"email": JOHN["email"]}
    john.refused(resend, "Invalid email", {"email": "john"})
    john.refused(resend, "User not found or resend rate limit exceeded", {"email": "x@example.com"})
    john.ok(resend, "A new verification code has been sent to your email", shape("email"), email)

    verify, proof = "POST /auth/verify-email", email | {"code": mailbox.last(JOHN["email"]).code}
    john.refused(verify, INVALID, email)
    wrong = f"{(int(proof['code']) + 1) % 10**6:06d}"
    john.refused(verify, "Invalid or expired verification code", email | {"code": wrong})
    verified = f"{USER} is_verified:bool"
    john.ok(verify, "Email verified successfully! You can now login.", shape(verified), proof)
    john.refused(signup, "Email already exists", new)

    john.refused(login, INVALID, email)
    john.refused(login, "Invalid email or password", JOHN | {"password": "wrong"})
    john.use(john.ok(login, "Login successful", shape(f"{verified} api_token"), JOHN)["api_token"])


def keep_the_account(john):
    me = f"{USER} phone is_verified:bool is_active:bool {TIMES}"
    john.private("GET /auth/me", "User authenticated", shape(me))
    home = {
        "street": "456 Oak Ave",
        "city": "Abuja",
        "state": "FCT",
        "postal_code": "900001",
        "country": "Nigeria",
    }
    update, changes = (
        "POST /auth/account/update",
        {"name": "Jane Doe", "phone": "9876543210", "address": home},
    )
    expected = shape(f"{USER} phone", address=shape(f"street {PLACE}"))
    changed = john.private(update, "Account updated successfully", expected, changes)
    assert changed["address"].items() >= home.items()
    john.refused(update, INVALID, {"email": "jane"})
    account = shape(me, address=shape(f"id:int street {PLACE}"))
    john.private("GET /auth/account", "Account information retrieved successfully", account)


def fill_the_cart(john, product_id):
    for method in ("POST", "PUT"):
        john.refused(f"{method} /checkout/shipping", "Cart not found", DESTINATION, 404)
    john.refused("POST /proceed-to-payment", "Cart not found")

    add, line = "POST /cart/add", {"product_id": product_id, "quantity": 2}
    john.refused(add, "Product ID is required", {"quantity": 2})
    john.refused(add, "Product not found", line | {"product_id": UNKNOWN})
    john.refused(add, "Insufficient stock", line | {"quantity": 26})
    guest = Caller(john.app, john.answered)
    guest.ok(add, "Item successfully added to cart", shape("message cart_token"), line)
    items = [shape("id:int product_id:int product_name quantity:int price:num subtotal:num")]
    sums = shape("subtotal:num discount:num total:num")
    expected = shape("cart_id:int cart_token", items=items, summary=sums)
    assert (
        guest.ok("GET /cart", "Cart retrieved successfully", expected)["summary"]["total"] == 27000
    )

    remove = "PUT /cart/remove"
    john.ok(add, "Item successfully added to cart", shape("message"), line)
    john.refused(remove, "Product ID or cart item ID is required", {})
    john.ok(remove, "Item successfully removed", shape("message"), {"product_id": product_id})
    john.refused(remove, "Item not found in cart", {"product_id": product_id})
    john.refused("POST /proceed-to-payment", "Invalid cart amount")

    update = "PUT /cart/update_quantity"
    john.refused(update, "Product not found in cart", line)
    john.ok(add, "Item successfully added to cart", shape("message"), line)
    john.refused(update, "Invalid quantity", line | {"quantity": 0})
    john.refused(update, "Insufficient stock", line | {"quantity": 26})
    expected = shape("message new_quantity:int new_total:num")
    changed = john.ok(update, "Quantity updated successfully", expected, line | {"quantity": 5})
    assert (changed["new_quantity"], changed["new_total"]) == (5, 67500)


def give_an_address(john):
    save, read, update = (f"{method} /checkout/shipping" for method in ("POST", "GET", "PUT"))
    john.refused(read, "No shipping info found", status=404)
    john.refused(save, INVALID, {"first_name": "John"})
    saved = shape("message", shipping_info=shape(f"{SHIPPING} created_at:time"))
    john.private(save, "Shipping info saved successfully", saved, DESTINATION, 201)
    john.refused(save, "Shipping information already exists", DESTINATION, 409)
    changes = {"phone": "9876543210", "city": "Abuja"}
    john.private(update, "Shipping info updated successfully", saved, changes)
    john.refused(update, INVALID, {"email": "john"})
    expected = shape("message", shipping=shape(SHIPPING))
    found = john.private(read, "Shipping info retrieved successfully", expected)
    assert found["shipping"].items() >= (DESTINATION | changes).items()


def pay(john, gateway):
    expected = shape("transaction_reference amount:num payment_url authorization_url")
    started = john.private("POST /proceed-to-payment", "Payment initialized successfully", expected)
    reference, verify = started["transaction_reference"], "POST /verify-payment"
    john.refused(verify, "Transaction reference is required")
    john.refused(f"{verify}/TXN-2026-0001", "Transaction not found")
    john.refused(f"{verify}/{reference}", "Payment verification failed")
    gateway.pay(reference)
    expected = shape("order_id:int order_number status transaction_reference amount:num message")
    for request in (f"{verify}/{reference}", f"{verify}?reference={reference}"):
        paid = john.private(request, "Payment verified successfully", expected)
        assert (paid["status"], paid["amount"]) == ("completed", 67500)

    orders = [shape(f"{ORDER} items_count:int updated_at:time")]
    history = "GET /orders/order-history?page=1&status=completed"
    expected = shape("message", orders=orders, pagination=PAGES)
    found = john.private(history, "Order history retrieved successfully", expected)
    assert found["pagination"]["per_page"] == 20
    counts = "total_orders:int completed_orders:int pending_orders:int cancelled_orders:int"
    expected = shape(user=PERSON, orders_summary=shape(f"{counts} total_spent:num"))
    john.private("GET /dashboard", "Dashboard stats retrieved successfully", expected)


def read_the_news(admin):
    totals = "recent_orders_count:int total_revenue:num total_users:int"
    expected = shape(admin=PERSON, orders_summary=shape(totals, recent_orders=[shape(ORDER)]))
    admin.private("GET /admin/dashboard", "Dashboard stats retrieved successfully", expected)

    inbox, unread = "/admin/notifications", f"{NOTICE} read_at:null"
    expected = shape(notifications=[shape(unread, data=shape("order_id:int"))], pagination=PAGES)
    admin.private(f"GET {inbox}?page=1&per_page=20", "Notifications fetched successfully", expected)
    news = admin.private(
        f"GET {inbox}/unread", "Unread notifications fetched successfully", [shape(unread)]
    )
    assert {each["type"] for each in news} == {"order_created", "payment_received"}
    mark = f"POST {inbox}/mark-as-read"
    admin.private(f"{mark}/{news[0]['id']}", "Notification marked as read", "null")
    admin.refused(f"{mark}/{UNKNOWN}", "Notification not found", status=404)
    admin.private(f"POST {inbox}/mark-all-as-read", "All notifications marked as read", "null")
    read = [shape(f"{NOTICE} read_at:time")]
    admin.private(f"GET {inbox}/read", "Read notifications fetched successfully", read)


def remove_a_product(admin, john, product_id):
    line, delete = {"product_id": product_id, "quantity": 1}, "POST /admin/products/delete"
    john.ok("POST /cart/add", "Item successfully added to cart", shape("message"), line)
    admin.private(f"{delete}/{product_id}", "Product deleted successfully", "null")
    admin.refused(f"{delete}/{product_id}", "Product not found", status=404)
    john.refused(f"GET /products/{product_id}", "Product not found", status=404)
    john.refused("POST /proceed-to-payment", "Cart validation failed")


def recover(caller, auth, account, mailbox, bad_email):
    forgot, check, reset = (
        f"POST {auth}/{step}"
        for step in ("forgot-password", "verify-reset-token", "reset-password")
    )
    caller.refused(forgot, bad_email, {"email": "nobody"})
    caller.ok(forgot, LINK_SENT, [], {"email": account["email"]})
    token = {"token": mailbox.last(account["email"]).link.partition("?token=")[2]}
    for request, body in ((check, {}), (reset, NEW_PASSWORD)):
        caller.refused(request, "Token is required", body)
        caller.refused(request, DEAD_TOKEN, body | {"token": "reset_token_here"})
    caller.ok(check, "Token verified successfully", [], token)
    caller.refused(reset, INVALID, NEW_PASSWORD | token | {"confirm_password": "another one"})
    caller.ok(reset, "Password reset successfully", [], NEW_PASSWORD | token)


def come_from_google(john, google):
    enter = "POST /auth/google"
    claimed = {"email": "user@gmail.com", "google_id": "1234567890", "name": "John Doe"}
    john.refused(enter, "Missing required Google authentication data", claimed)
    john.refused(enter, "Google authentication failed", claimed | {"id_token": "made up"})
    proof = {"id_token": google.id_token("1234567890", email=claimed["email"], name="John Doe")}
    expected = shape(f"{USER} is_verified:bool api_token")
    john.ok(enter, "Google authentication successful", expected, claimed | proof)


@pytest.mark.parametrize(
    ("auth", "wrong"),
    [("/auth", "Invalid email or password"), ("/admin/auth", "Invalid credentials")],
)
def test_the_sixth_wrong_password_is_blocked(app, auth, wrong):
    caller = Caller(app, set())
    with time_machine.travel(clock.now() - timedelta(minutes=1)):
        for _attempt in range(5):
            caller.refused(f"POST {auth}/login", wrong, JOHN)
    caller.refused(f"POST {auth}/login", BLOCKED, JOHN, 429)
