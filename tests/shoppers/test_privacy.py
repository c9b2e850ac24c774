from datetime import timedelta

import pytest
import time_machine
from sqlalchemy import select

from shop.accounts.addresses import NewSavedAddress, add_address
from shop.catalog.models import ProductImage
from shop.core import clock
from shop.core.database import db
from shop.core.text import fold
from shop.fulfilment import cancelling, returns
from shop.media.storage import path_of
from shop.orders import publishing
from shop.orders.models import Order, PaymentMethod
from shop.payments.ledger import find_payment
from shop.payments.models import Problem, SavedCard
from shop.payments.refunds.issuing import NewRefund, refund_order
from shop.payments.refunds.models import RefundProgress, RefundStatus
from shop.shoppers.avatars import remove_avatar, set_avatar
from shop.shoppers.models import Favorite
from shop.webhooks.events import compose
from shop.webhooks.models import Delivery
from tests.support.application import refresh
from tests.support.buying import (
    Buyer,
    allow_offline_payment,
    assert_books_balance,
    count,
    post_webhook,
)
from tests.support.factories import (
    PASSWORD,
    change,
    make_coupon,
    make_customer,
    make_product,
    make_staff,
    saved,
)
from tests.support.fulfilling import Desk
from tests.support.mailbox import run_jobs
from tests.support.photos import photo
from tests.support.visitors import api_client, data, page_client, refusal

EMAIL = "wura.k@example.com"
HOME = {"street": "7 Zanzibar Close", "city": "Yaba", "state": "Lagos", "country": "Nigeria"}
SHIPPING = {
    "first_name": "Wúràọlá",
    "last_name": "Kùforíjì",
    "email": EMAIL,
    "phone": "0809 555 0142",
    "address": "41 Quarry Lane",
    "postal_code": "PC-101245",
}
DETAILS = [*SHIPPING.values(), "08095550142", "zanzibar", "green gate", "google-7", "TRACK-77"]


@pytest.fixture
def wura():
    return make_customer(
        name="Wúràọlá Kùforíjì", email=EMAIL, phone="0809 555 0142", google_id="google-7"
    )


@pytest.fixture
def buyer(wura, gateway):
    return Buyer(wura, **SHIPPING)


@pytest.fixture
def regular(wura, buyer, gateway, monkeypatch):
    """Someone who has left their details wherever the store keeps any."""

    def log_webhook(event, describe):
        event_id, body = compose(event, describe())
        saved(Delivery(webhook_id=1, event=event, event_id=event_id, body=body))

    monkeypatch.setattr(publishing, "publish", log_webhook)
    desk, product, api = Desk(), make_product(slug="shirt"), buyer.client
    for is_active in (False, True):
        data(desk.client.patch(f"/api/admin/customers/{wura.id}", json={"is_active": is_active}))
    api.environ_base.update(api_client(wura).environ_base)
    add_address(wura, NewSavedAddress(**HOME))
    set_avatar(wura, photo(colour="teal"))
    make_coupon("SAVE")

    order = buyer.add(product, 2).use_coupon("SAVE").pay(gateway, save_card=True, note="Green gate")
    desk.try_to("notes", order, message="She has a green gate")
    desk.do("ship", order, tracking_number="TRACK-77")
    desk.do("deliver", order)
    asked = {
        "items": [{"line_id": order.lines[0].id, "quantity": 1}],
        "reason": "At the green gate",
    }
    request = returns.request_return(order.id, returns.NewReturn.parse(asked))
    desk.do(f"returns/{request.id}/decline", order, reply="Sorry, Wuraola")

    allow_offline_payment()
    as_guest = Buyer(**SHIPPING).add(product).order_offline(PaymentMethod.BANK_TRANSFER)
    desk.do("mark-paid", as_guest, method="bank_transfer")
    cancelling.cancel_for_buyer(as_guest.id, cancelling.BuyerCancellation(reason="No green gate"))
    assert "Money for order" in close(api).json["detail"]
    repaid = {"request_key": "1", "everything": True, "by_hand": True, "reason": "Sent to Kùforíjì"}
    refund_order(make_staff(), as_guest.id, NewRefund.parse(repaid))

    review = {"rating": 4, "comment": "Lovely. From Wúràọlá"}
    data(api.post(f"/api/products/{product.id}/reviews", json=review), 201)
    data(api.post("/api/favorites", json={"product_id": product.id}), 201)
    awaited = {"variant_id": make_product("Cap", quantity=0).variants[0].id, "email": EMAIL}
    data(api.post("/api/restock-requests", json=awaited), 201)
    data(api.post("/api/auth/account/update", json={"email": "kuforiji@example.com"}))
    run_jobs()
    buyer.add(product).start()
    with time_machine.travel(clock.now() + timedelta(hours=1)):
        yield order


def close(client, **proof):
    return client.post("/api/auth/account/close", json=proof or {"current_password": PASSWORD})


def tables_with(*details):
    refresh()
    texts = {
        name: fold(str(db.session.execute(select(table)).all()))
        for name, table in db.metadata.tables.items()
    }
    return {name for name, text in texts.items() if any(fold(each) in text for each in details)}


def test_the_download_has_everything_and_no_secret(regular, buyer, wura):
    Buyer(make_customer()).add(make_product("Someone Else's")).start()
    mine = data(buyer.client.get("/api/auth/account/data"))
    sizes = {name: len(part) for name, part in mine.items() if isinstance(part, list)}
    assert sizes == {
        **dict.fromkeys(("logins", "cards", "refunds", "returns", "reviews"), 1),
        "orders": 3,
        "payments": 3,
        "favorites": 1,
        "restock_requests": 1,
        "disputes": 0,
        "helpful_review_ids": 0,
    }
    assert mine["account"]["addresses"][0]["street"] == HOME["street"]
    assert (mine["orders"][0]["note"], mine["orders"][0]["total_amount"]) == ("Green gate", 8000)
    assert mine["cart"]["items"] == [{"name": "Adire Shirt", "quantity": 1}]
    assert wura.password_hash not in str(mine)
    assert regular.token not in str(mine)
    file = page_client(wura).get("/account/privacy/download")
    assert file.headers["Content-Disposition"] == "attachment; filename=my-data.json"
    assert file.json["orders"] == mine["orders"]


def test_closing_leaves_no_trace_of_the_person_in_any_table(client, regular, buyer, wura, oja):
    link, avatar = regular.private_path, path_of(wura.avatar_url.removeprefix("/media/"))
    client.post("/api/auth/login", json={"email": EMAIL, "password": "a wrong one"})
    client.post("/api/auth/forgot-password", json={"email": EMAIL})
    assert tables_with(*DETAILS) >= {
        *("addresses", "audit_log", "coupon_uses", "customers", "email_codes", "notifications"),
        *("order_events", "orders", "outbox", "refunds", "restock_requests", "return_requests"),
        *("reviews", "saved_cards", "sign_in_guesses", "webhook_deliveries"),
    }
    data(close(buyer.client))
    assert tables_with(*DETAILS) == set()

    run_jobs()
    assert (count(Order), count(SavedCard), count(Favorite), avatar.exists()) == (3, 0, 0, False)
    assert (regular.total, regular.state, regular.full_name) == (800_000, "Lagos", "Closed account")
    assert Desk().read(regular)["id"] == regular.id
    assert client.get(link).status_code == 404
    assert buyer.client.get("/api/auth/me").status_code == 401
    (review,) = data(client.get(f"/api/products/{regular.lines[0].product_id}/reviews"))["reviews"]
    assert (review["author"], review["comment"]) == ("A customer", "Lovely. From ***")
    assert oja("check").output == "Money and stock add up.\n"
    again = {"name": "Wura", "email": EMAIL, "password": PASSWORD, "confirm_password": PASSWORD}
    assert client.post("/api/auth/signup", json=again).json["success"] is True


def test_other_people_keep_their_orders_and_a_shared_picture(wura, buyer, gateway):
    product = make_product()
    others = Buyer(make_customer(), last_name="Kùforíjì").add(product).pay(gateway)
    set_avatar(wura, photo(colour="olive"))
    picture = saved(ProductImage(product_id=product.id, url=wura.avatar_url))
    data(close(buyer.client))
    run_jobs()
    assert others.full_name == "Ada Kùforíjì"
    assert path_of(picture.url.removeprefix("/media/")).exists()


def test_a_photo_goes_when_it_is_replaced_or_removed(wura):
    files = []
    for colour in ("maroon", "coral", "coral"):
        set_avatar(wura, photo(colour=colour))
        files.append(path_of(wura.avatar_url.removeprefix("/media/")))
    run_jobs()
    assert [file.exists() for file in files] == [False, True, True]
    remove_avatar(wura)
    run_jobs()
    assert not files[-1].exists()


def test_staff_see_a_closed_account_as_closed_and_cannot_reopen_it(wura):
    data(close(api_client(wura)))
    owner, path = make_staff(), f"/admin/customers/{wura.id}"
    api = api_client(owner)
    for query in ("", "?status=blocked"):
        assert data(api.get(f"/api/admin/customers{query}"))["customers"] == []
    reopened = api.patch(f"/api{path}", json={"is_active": True})
    assert refusal(reopened) == (409, "The customer has closed this account")
    assert data(api.get(f"/api{path}"))["closed_at"] == f"{wura.closed_at:%Y-%m-%d %H:%M:%S}"
    page = page_client(owner).get(path).text
    assert "This account was closed on" in page
    assert not any(words in page for words in ("Blocked", "Unblock", "mailto:"))


def test_it_is_refused_until_orders_and_money_are_settled(buyer, gateway):
    def reason():
        refused = close(buyer.client)
        assert refusal(refused) == (409, "Account cannot be closed yet")
        return refused.json["detail"]

    desk = Desk()
    buyer.add(make_product()).start()
    assert reason().startswith("You have a payment under way.")
    order = buyer.pay(gateway)
    desk.do("ship", order)
    assert reason() == f"Order {order.number} has not reached you yet."
    desk.do("deliver", order)
    asked = {"items": [{"line_id": order.lines[0].id, "quantity": 1}], "reason": "Too small"}
    request = returns.request_return(order.id, returns.NewReturn.parse(asked))
    assert reason() == f"Your return for order {order.number} is waiting for an answer."
    desk.do(f"returns/{request.id}/accept", order)
    assert reason() == f"Money for order {order.number} has yet to be settled."
    change(db.session.scalars(select(RefundProgress)).one(), status=RefundStatus.PROCESSED)
    data(close(buyer.client))


def test_money_that_comes_after_closing_goes_to_staff(buyer, gateway):
    reference = buyer.add(make_product()).start()
    with time_machine.travel(clock.now() + timedelta(hours=1)):
        data(close(buyer.client))
        gateway.pay(reference)
        post_webhook(gateway, reference)
    assert find_payment(reference).problem is Problem.LATE
    assert tables_with(*DETAILS) == set()
    assert_books_balance()


def test_the_password_proves_it_or_else_the_email(wura):
    api = api_client(wura)
    for proof in ({"email": EMAIL}, {"current_password": "wrong"}):
        assert list(close(api, **proof).json["errors"]) == ["current_password"]
    change(wura, password_hash=None)
    browser = page_client(wura)
    refused = browser.submit("/account/privacy", {"email": "other@example.com"})
    assert (refused.status_code, wura.is_active) == (400, True)
    assert "Type the email address of this account." in refused.text
    closed = browser.submit("/account/privacy", {"email": EMAIL.upper()}, follow_redirects=True)
    assert "Your account is closed" in closed.text
    assert browser.get("/account").status_code == 303
