import pytest

from shop.core.store import Store
from tests.support.application import recorded_sql
from tests.support.factories import PASSWORD, make_customer, make_product, make_staff
from tests.support.visitors import api_client, data, page_client

NOT_FOUND = {"en": "Product not found", "ar": "المنتج غير موجود"}


def language_of(page):
    assert f'<html lang="{page.content_language[0]}"' in page.text
    return page.content_language[0]


@pytest.mark.parametrize(
    ("header", "own", "default", "expected"),
    [
        ("ar-EG,en;q=0.8", "en", "en", "ar"),
        ("fr, ar;q=0.3, EN-gb;q=0.5", "ar", "ar", "en"),
        ("*", "ar", "en", "ar"),
        ("ar;q=0, fr", None, "en", "en"),
        (";;q=x,,", None, "ar", "ar"),
        ("", "gone", "ar", "ar"),
    ],
)
def test_the_api_goes_by_header_then_setting_then_default(header, own, default, expected):
    Store.change(language=default)
    client = api_client(make_customer(language=own))
    reply = client.get("/api/products/9", headers={"Accept-Language": header})
    assert (reply.json["message"], reply.json["code"]) == (NOT_FOUND[expected], "product_not_found")
    assert reply.headers["Content-Language"] == expected
    assert "Accept-Language" in reply.vary


def test_a_customer_chooses_through_the_api():
    client, path = api_client(make_customer()), "/api/auth/account/language"
    assert client.put(path, json={"language": "fr"}).status_code == 400
    data(client.put(path, json={"language": "ar"}))
    assert data(client.get("/api/auth/me"))["language"] == "ar"
    assert data(client.get("/api/languages"))["current"] == "ar"
    data(client.put(path, json={"language": None}))
    assert data(client.get("/api/languages"))["current"] == "en"


def test_a_guests_choice_joins_their_account_and_only_a_post_changes_it(client):
    customer = make_customer()
    switched = client.get("/language?to=ar", headers={"Referer": "http://localhost/products?q=a"})
    assert switched.location == "/products?q=a"
    client.get("/language?to=nonsense")
    assert language_of(client.get("/no-such-page")) == "ar"

    client.submit("/account/sign-in", {"email": customer.email, "password": PASSWORD})
    elsewhere = page_client(customer)
    elsewhere.get("/language?to=en")
    assert language_of(elsewhere.get("/account")) == "ar"
    elsewhere.submit("/language", {"to": "en"})
    assert language_of(client.get("/account")) == "en"


def test_the_merchant_sets_the_default_and_the_panel_stays_english(client):
    owner = make_staff()
    api = api_client(owner)
    assert api.patch("/api/admin/settings", json={"language": "fr"}).status_code == 400
    saved = api.patch(
        "/api/admin/settings", json={"language": "ar"}, headers={"Accept-Language": "ar"}
    )
    assert (data(saved)["language"], saved.json["message"].isascii()) == ("ar", True)
    assert language_of(client.get("/", headers={"Accept-Language": "en"})) == "ar"
    assert language_of(client.post("/cart/add")) == "ar"  # Refused for want of a CSRF token.
    assert '<html lang="en" dir="ltr">' in page_client(owner).get("/admin/settings").text


@pytest.mark.parametrize("path", ["/products", "/api/products"])
def test_the_guests_cache_keeps_languages_apart(app, path):
    make_product()
    english, arabic = app.test_client(), app.test_client()
    arabic.set_cookie("language", "ar")
    arabic.environ_base["HTTP_ACCEPT_LANGUAGE"] = "ar"
    first = [each.get(path) for each in (english, arabic)]
    with recorded_sql() as in_english:
        assert english.get(path).data == first[0].data
    with recorded_sql() as in_arabic:
        again = arabic.get(path, headers={"If-None-Match": first[0].headers["ETag"]})
    assert (again.status_code, again.data) == (200, first[1].data)
    assert len(in_arabic) == len(in_english) == 1
    assert "المنتجات" in again.text
    assert ("Accept-Language" if "api" in path else "Cookie") in again.vary
    assert "₦4,500" not in again.text  # Nor has a fragment crossed over.
