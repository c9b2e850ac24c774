import base64
import json
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
import time_machine
from flask import Response
from playwright.sync_api import expect

from shop.accounts.customers import customer_with
from shop.auth.resets import issue_reset
from shop.core import clock
from tests.support.factories import PASSWORD, make_customer
from tests.support.servers import serving
from tests.support.visitors import data, refusal

EMAIL = "ada@example.com"
WORKSPACE = {"email": EMAIL, "email_verified": True, "hd": "example.com", "name": "Ada Google"}
FAILED = (400, "Google authentication failed")


@pytest.fixture
def enter(client):
    def post(id_token, **body):
        return client.post("/api/auth/google", json={"id_token": id_token} | body)

    return post


def password_works(client):
    return client.post("/api/auth/login", json={"email": EMAIL, "password": PASSWORD}).json[
        "success"
    ]


def encoded(value):
    return base64.urlsafe_b64encode(json.dumps(value).encode()).decode().rstrip("=")


def test_signing_in_with_chromium(google, page, site):
    google.add_user("1001", **WORKSPACE)
    page.goto("/account/security")
    page.get_by_role("link", name="Continue with Google").click()
    page.get_by_placeholder("sub").fill("1001")
    page.get_by_role("button", name="Authorize").click()
    expect(page).to_have_url(f"{site}/account/security")
    expect(page.get_by_role("main")).to_contain_text("Ada Google")
    expect(page.get_by_role("main")).to_contain_text("Your account has no password")


def test_an_id_token_signs_up_and_then_in(client, google, enter):
    response = enter(google.id_token(**WORKSPACE), email="forged@example.com")
    first = data(response)
    assert response.json["message"] == "Google authentication successful"
    assert (first["name"], first["email"], first["is_verified"]) == ("Ada Google", EMAIL, True)
    me = client.get("/api/auth/me", headers={"Authorization": f"Bearer {first['api_token']}"})
    assert data(me)["user_id"] == first["user_id"]
    # The Google account is the key, whatever its email becomes.
    assert data(enter(google.id_token(email="new@example.com")))["user_id"] == first["user_id"]


def test_an_email_and_id_alone_are_not_enough(client, google):
    response = client.post("/api/auth/google", json={"email": EMAIL, "google_id": "1001"})
    assert refusal(response) == (400, "Missing required Google authentication data")


def test_only_a_token_google_signed_for_this_store_passes(google, enter):
    good = google.id_token(**WORKSPACE)
    header, claims, signature = good.split(".")
    others_claims = google.id_token("2002", **WORKSPACE).split(".")[1]
    bad_tokens = [
        google.id_token(client_id="another-site", **WORKSPACE),
        google.id_token(name="No email"),
        f"{header}.{others_claims}.{signature}",
        *(
            f"{encoded(odd)}.{claims}.{signature}"
            for odd in (
                {"alg": "none"},
                {"alg": "HS256"},
                {"alg": "RS256", "kid": "unknown"},
                {"alg": ["RS256"]},
                {"alg": "RS256", "crit": 5},
                {"alg": "RS256", "kid": {}},
                ["alg"],
                "alg",
                7,
            )
        ),
        "a.b.c",
        "ọjà",
    ]
    assert {refusal(enter(token)) for token in bad_tokens} == {FAILED}
    with time_machine.travel(clock.now() + timedelta(hours=2)):
        assert refusal(enter(good)) == FAILED
    assert customer_with(EMAIL) is None


def test_another_issuer_is_refused(google, enter, configure):
    token = google.id_token(**WORKSPACE)
    metadata = {"issuer": "https://issuer.example.com", "jwks_uri": f"{google.address}/jwks"}
    with serving(Response(json.dumps(metadata))) as address:
        configure(google_discovery_url=address)
        assert refusal(enter(token)) == FAILED


def test_a_verified_account_is_linked_and_keeps_its_password(client, google, enter):
    ada = make_customer(email=EMAIL)
    signed_in = data(enter(google.id_token(**WORKSPACE)))
    assert (signed_in["user_id"], signed_in["name"]) == (ada.id, "Ada Obi")
    assert password_works(client)


def test_a_squatter_loses_everything(client, google, enter):
    token = issue_reset(make_customer(email=EMAIL, name="Squatter", email_verified_at=None))
    assert data(enter(google.id_token(**WORKSPACE)))["name"] == "Ada Google"
    assert not password_works(client)
    assert client.post("/api/auth/verify-reset-token", json={"token": token}).status_code == 400


@pytest.mark.parametrize(
    ("claims", "linked_to"),
    [({"hd": ""}, None), ({"email_verified": False}, None), ({}, "an earlier employee")],
)
def test_a_code_is_needed_where_google_cannot_vouch(google, enter, mailbox, claims, linked_to):
    ada = make_customer(email=EMAIL, google_id=linked_to)
    token = google.id_token(**WORKSPACE | claims)
    assert enter(token).json["code"] == "google_needs_code"
    assert enter(token, code="wrong").json["code"] == "invalid_code"
    code = mailbox.last(EMAIL).code
    assert enter(google.id_token("2002", **WORKSPACE | claims), code=code).status_code == 400
    assert ada.google_id == linked_to
    assert data(enter(token, code=code))["user_id"] == ada.id
    assert data(enter(token))["user_id"] == ada.id


@pytest.mark.parametrize("google_id", [None, "1001"])
def test_a_blocked_customer_is_refused(google, enter, google_id):
    make_customer(email=EMAIL, is_active=False, google_id=google_id)
    assert refusal(enter(google.id_token(**WORKSPACE))) == (400, "Account disabled")


def test_the_browser_is_asked_for_the_code_too(client, google, mailbox):
    google.add_user("1001", email=EMAIL, email_verified=True)
    authorize = client.get("/account/google?next=/cart").location
    asked = parse_qs(urlsplit(authorize).query)
    assert asked["redirect_uri"] == ["http://localhost:8000/account/google/return"]
    assert asked["code_challenge_method"] == ["S256"]
    confirm = client.get(google.answer(authorize, sub="1001")).location
    assert confirm == "/account/google/confirm?next=%2Fcart"
    assert 'id="code-error"' in client.submit(confirm, {"code": "wrong"}).text
    assert client.submit(confirm, {"code": mailbox.last(EMAIL).code}).location == "/cart"
    assert customer_with(EMAIL).name == "ada"


def test_a_refusal_or_another_browsers_return_signs_nobody_in(app, client, google):
    google.add_user("1001", **WORKSPACE)
    authorize = client.get("/account/google").location
    assert app.test_client().get(google.answer(authorize, sub="1001")).location == (
        "/account/sign-in"
    )
    denied = client.get(google.answer(authorize, action="deny"))
    assert "did not finish" in client.get(denied.location).text
    assert customer_with(EMAIL) is None


def test_google_being_down_is_told_apart(client, google, enter, configure):
    with serving(Response(status=502)) as address:
        configure(google_discovery_url=address)
        assert enter("a.b.c").status_code == 503
        page = client.get("/account/google", follow_redirects=True)
        assert "We could not reach Google" in page.text


def test_without_a_client_id_google_is_off(client, enter):
    assert "Google" not in client.get("/account/sign-in").text
    assert refusal(enter("a.b.c")) == FAILED


def test_google_does_not_skip_the_second_step(google, enter, mailbox):
    make_customer(email=EMAIL, second_step="email")
    token = google.id_token(**WORKSPACE)
    assert enter(token).json["code"] == "second_step_needed"
    assert data(enter(token, second_step_code=mailbox.last(EMAIL).code))["email"] == EMAIL
