from io import BytesIO

import pytest
from PIL import Image

from shop.accounts.customers import customer_with
from shop.auth.resets import issue_reset
from tests.support.factories import PASSWORD, make_customer, make_staff
from tests.support.visitors import api_client, data, page_client, refusal

OLD, NEW = "ada@example.com", "ada.obi@example.com"
HOME = {"street": "12 Allen Avenue", "city": "Ikeja", "state": "Lagos", "country": "Nigeria"}
NEW_PASSWORD = {"password": "a new one", "confirm_password": "a new one"}


@pytest.fixture
def ada():
    return make_customer(email=OLD)


@pytest.fixture
def api(ada):
    return api_client(ada)


def update(api, **body):
    return api.post("/api/auth/account/update", json=body)


def confirm(api, code):
    return api.post("/api/auth/account/confirm-email", json={"code": code})


def account(api):
    return data(api.get("/api/auth/account"))


def test_only_a_customers_bearer_token_opens_the_account(client, ada):
    for stranger in (client, page_client(ada), api_client(make_staff())):
        assert refusal(stranger.get("/api/auth/account")) == (401, "Unauthorized")


def test_an_update_changes_only_what_is_given(api, mailbox):
    assert account(api)["address"] is None
    response = update(api, name="Àdá 🌺", phone="1234567890", email="ADA@example.com")
    assert response.json["message"] == "Account updated successfully"
    update(api, address={"city": "Abuja"})
    update(api, address={"street": "4 Gana Street"})
    found = account(api)
    assert (found["name"], found["phone"], found["email"]) == ("Àdá 🌺", "1234567890", OLD)
    assert found["address"] == {
        "id": found["address"]["id"],
        "street": "4 Gana Street",
        "city": "Abuja",
        "state": "",
        "postal_code": "",
        "country": "",
        "is_default": True,
    }
    assert mailbox.all() == []


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"name": None}, "name"),
        ({"phone": "call me"}, "phone"),
        ({"address": "Ikeja"}, "address"),
        ({"address": {"city": "x" * 101}}, "address.city"),
        ({"email": "taken@example.com"}, "email"),
    ],
)
def test_a_refused_update_changes_nothing(api, body, field):
    make_customer(email="taken@example.com")
    before = account(api)
    response = update(api, **{"name": "Changed"} | body)
    assert refusal(response) == (400, "Validation failed")
    assert list(response.json["errors"]) == [field]
    assert account(api) == before


def test_a_new_email_waits_for_its_code(ada, api, mailbox):
    reset_token = issue_reset(ada)
    waiting = data(update(api, email=NEW))
    assert (waiting["email"], waiting["pending_email"]) == (OLD, NEW)
    code = mailbox.last(NEW).code
    assert confirm(api_client(make_customer()), code).status_code == 400
    assert refusal(confirm(api, "wrong")) == (400, "Invalid or expired verification code")

    changed = data(confirm(api, code))
    assert (changed["email"], changed["pending_email"]) == (NEW, None)
    assert f"now uses {NEW}" in mailbox.last(OLD).text
    assert api.post("/api/auth/verify-reset-token", json={"token": reset_token}).status_code == 400


def test_a_code_proves_only_the_address_it_went_to(api, mailbox, configure):
    update(api, email=NEW)
    assert update(api, email="victim@example.com").status_code == 400  # Too soon.
    configure(code_resend_seconds=0)
    update(api, email="victim@example.com")
    assert confirm(api, mailbox.last(NEW).code).status_code == 400
    assert data(api.delete("/api/auth/account/pending-email"))["pending_email"] is None
    assert account(api)["email"] == OLD


def test_a_new_email_displaces_a_squatter(ada, api, mailbox):
    squatter = make_customer(email=NEW, email_verified_at=None)
    notice = {"customer_ids": [squatter.id], "title": "Welcome"}  # A row that points to them.
    assert api_client(make_staff()).post("/api/admin/customers/notices", json=notice).json["data"]
    update(api, email=NEW)
    assert confirm(api, mailbox.last(NEW).code).status_code == 200
    assert customer_with(NEW) is ada


def test_a_new_email_may_be_taken_while_it_waits(api, mailbox):
    update(api, email=NEW)
    make_customer(email=NEW)
    assert refusal(confirm(api, mailbox.last(NEW).code)) == (400, "Email already exists")
    assert account(api)["email"] == OLD


def test_a_new_password_ends_other_logins_and_a_pending_email(ada, api, mailbox):
    elsewhere = api_client(ada)
    update(elsewhere, email=NEW)
    body = NEW_PASSWORD | {"current_password": PASSWORD}
    assert data(api.post("/api/auth/change-password", json=body)) == []
    assert elsewhere.get("/api/auth/me").status_code == 401
    assert account(api)["pending_email"] is None
    assert mailbox.last(OLD).subject == "Your Oja password was changed"
    assert api.post("/api/auth/login", json={"email": OLD} | NEW_PASSWORD).status_code == 200


def test_guesses_at_the_current_password_are_counted(api):
    body = NEW_PASSWORD | {"current_password": "wrong"}
    statuses = [api.post("/api/auth/change-password", json=body).status_code for _ in range(6)]
    assert statuses == [400] * 5 + [429]


def test_logins_are_listed_and_ended(ada, api, client):
    agent = "Mozilla/5.0 (Linux; Android 13; TECNO KI5k) Chrome/120.0 Mobile Safari/537.36"
    credentials = {"email": OLD, "password": PASSWORD}
    client.post("/api/auth/login", json=credentials, headers={"User-Agent": agent})
    page_client(ada)
    stranger = api_client(make_customer())

    def listed():
        return data(api.get("/api/auth/logins"))["logins"]

    assert [(each["device"], each["is_current"]) for each in listed()] == [
        ("Browser", False),
        ("Chrome on Android", False),
        ("App", True),
    ]
    path = f"/api/auth/logins/{listed()[0]['id']}"
    assert refusal(stranger.delete(path)) == (404, "Login not found")
    assert api.delete(path).status_code == 200
    assert len(listed()) == 2
    api.delete("/api/auth/logins")
    assert [each["is_current"] for each in listed()] == [True]
    assert stranger.get("/api/auth/me").status_code == 200


def test_the_address_book_always_has_one_default(api):
    def add(city, **values):
        return data(api.post("/api/addresses", json=HOME | {"city": city} | values), 201)["id"]

    def book():
        found = data(api.get("/api/addresses"))["addresses"]
        return [(each["city"], each["is_default"]) for each in found]

    ikeja, yaba, lekki = add("Ikeja"), add("Yaba"), add("Lekki", is_default=True)
    assert book() == [("Lekki", True), ("Ikeja", False), ("Yaba", False)]
    api.patch(f"/api/addresses/{yaba}", json={"is_default": True})
    api.patch(f"/api/addresses/{yaba}", json={"is_default": False, "city": "Sabo"})
    assert account(api)["address"]["city"] == "Sabo"
    api.delete(f"/api/addresses/{yaba}")
    assert book() == [("Ikeja", True), ("Lekki", False)]
    api.delete(f"/api/addresses/{lekki}")
    api.delete(f"/api/addresses/{ikeja}")
    assert book() == []


def test_addresses_are_private_and_limited(api):
    added = [api.post("/api/addresses", json=HOME) for _ in range(21)]
    assert refusal(added[20]) == (400, "Address book is full")
    path, stranger = f"/api/addresses/{data(added[19], 201)['id']}", api_client(make_customer())
    for method in ("GET", "PATCH", "DELETE"):
        assert refusal(stranger.open(path, method=method)) == (404, "Address not found")
    assert data(api.get(path))["city"] == "Ikeja"


def test_an_avatar_is_set_and_removed(api):
    def upload(content):
        return api.put("/api/auth/account/avatar", data={"file": (BytesIO(content), "me.png")})

    photo = BytesIO()
    Image.new("RGB", (320, 320), "teal").save(photo, "PNG")
    assert list(upload(b"<svg/>" * 400_000).json["errors"]) == ["file"]
    url = data(upload(photo.getvalue()))["avatar_url"]
    assert Image.open(BytesIO(api.get(url).data)).size == (160, 160)
    assert data(api.delete("/api/auth/account/avatar"))["avatar_url"] is None
