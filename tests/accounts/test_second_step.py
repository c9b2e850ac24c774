from datetime import timedelta

import pytest
import time_machine

from shop.accounts.models import Medium
from shop.auth.resets import issue_reset
from shop.core import clock
from tests.support.factories import PASSWORD, change, make_customer, make_staff
from tests.support.sms import NUMBER, make_phone_customer
from tests.support.visitors import api_client, data, page_client

EMAIL = "ada@example.com"
LOGIN = {"email": EMAIL, "password": PASSWORD}
ASKED = {"phone_number": NUMBER}
CHOSEN = {"password": "a new password", "confirm_password": "a new password"}
CHOOSE = "/api/auth/account/second-step"


def careful(step):
    return make_customer(email=EMAIL, phone_number=NUMBER, second_step=step)


def is_signed_in(client):
    return client.get("/account").status_code == 200


@pytest.fixture
def code_by(texts, mailbox):
    return lambda medium: texts.code() if medium == "sms" else mailbox.last(EMAIL).code


@pytest.mark.parametrize(
    ("step", "way", "owed"),
    [
        ("email", "password", "email"),
        ("sms", "password", "sms"),
        ("email", "phone", "email"),
        ("sms", "phone", "email"),
    ],
)
def test_the_api_gives_no_token_before_the_second_step(client, texts, code_by, step, way, owed):
    careful(step)
    path, first = "/api/auth/login", LOGIN
    if way == "phone":
        client.post("/api/auth/request-otp", json=ASKED)
        path, first = "/api/auth/verify-otp", ASKED | {"otp_code": texts.code()}
    assert client.post(path, json=first).json["code"] == "second_step_needed"
    wrong = client.post(path, json=first | {"second_step_code": "wrong"})
    assert list(wrong.json["errors"]) == ["second_step_code"]
    both = first | {"second_step_code": code_by(owed)}
    alone = both | {"password": "wrong", "otp_code": "wrong"}
    assert [client.post(path, json=each).json["success"] for each in (alone, both, both)] == [
        False,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("step", "way", "owed"),
    [
        ("sms", "password", "sms"),
        ("sms", "phone", "email"),
        ("sms", "link", "sms"),
        ("email", "link", None),
        ("email", "reset by text", "email"),
    ],
)
def test_no_page_skips_the_second_step(client, texts, code_by, step, way, owed):
    customer = careful(step)
    if way == "password":
        client.submit("/account/sign-in", LOGIN)
    elif way == "link":
        client.submit(f"/account/reset-password?token={issue_reset(customer)}", CHOSEN)
    else:
        start = "/account/phone" if way == "phone" else "/account/forgot-password/phone"
        client.submit(start, ASKED)
        client.submit(f"{start}/code", CHOSEN | {"otp_code": texts.code()})
    if owed:
        assert client.submit("/account/second-step", {"code": "wrong"}).status_code == 400
        assert not is_signed_in(client)
        done = client.submit("/account/second-step?next=/cart", {"code": code_by(owed)})
        assert done.location == "/cart"
    assert is_signed_in(client)


def test_a_first_step_lapses_with_time_and_with_the_password(client, mailbox):
    customer = careful("email")
    client.submit("/account/sign-in", LOGIN)
    with time_machine.travel(clock.now() + timedelta(minutes=16)):
        assert client.get("/account/second-step").location == "/account/sign-in"
    client.submit("/account/sign-in", LOGIN)
    change(customer, password_hash="another")
    client.submit("/account/second-step", {"code": mailbox.last(EMAIL).code})
    assert not is_signed_in(client)


def test_the_phone_that_is_the_second_step_cannot_reset_the_first(client, texts):
    careful("sms")
    client.post("/api/auth/forgot-password-by-sms", json=ASKED)
    reset = ASKED | CHOSEN | {"otp_code": texts.code()}
    assert (
        client.post("/api/auth/reset-password-by-sms", json=reset).json["code"] == "reset_by_email"
    )


def test_neither_a_stranger_nor_the_end_of_sms_shuts_the_owner_out(client, configure, code_by):
    def sign_in(medium):
        assert client.post("/api/auth/login", json=LOGIN).json["code"] == "second_step_needed"
        data(client.post("/api/auth/login", json=LOGIN | {"second_step_code": code_by(medium)}))

    careful("sms")
    for _ in range(3):
        data(client.post("/api/auth/request-otp", json=ASKED))
    sign_in("sms")
    configure(sms_provider="")
    sign_in("email")


def test_choosing_it_needs_proof_and_staff_can_undo_it(client, mailbox):
    by_text = {"second_step": "sms", "current_password": PASSWORD}
    no_email = make_phone_customer("+2348037654321")
    assert api_client(no_email).post(CHOOSE, json=by_text).json["code"] == "email_needed"
    assert (
        api_client(make_customer()).post(CHOOSE, json=by_text).json["code"] == "phone_number_needed"
    )

    customer = careful(None)
    mine, other = api_client(customer), page_client(customer)
    assert mine.post(CHOOSE, json={"second_step": "sms"}).status_code == 400
    assert data(mine.post(CHOOSE, json=by_text))["second_step"] == "sms"
    assert "code that we text you" in mailbox.last(EMAIL).text
    assert not is_signed_in(other)
    assert mine.post(CHOOSE, json={"second_step": None}).status_code == 400
    assert mine.post("/api/auth/account/remove-phone", json=by_text).status_code == 409
    assert customer.second_step is Medium.SMS

    page_client(make_staff()).submit(f"/admin/customers/{customer.id}/reset-sign-in")
    assert (customer.second_step, customer.phone_number) == (None, None)
    assert mine.get("/api/users/me").status_code == 401
    data(client.post("/api/auth/login", json=LOGIN))


def test_a_token_alone_cannot_close_an_account_that_has_a_second_step(mailbox):
    ada = make_customer(password_hash=None, second_step="email")
    api = api_client(ada)
    assert api.post("/api/auth/account/close", json={"email": ada.email}).status_code == 400
    assert 'name="code"' in page_client(ada).get("/account/privacy").text
    data(api.post("/api/auth/account/send-code"))
    data(api.post("/api/auth/account/close", json={"code": mailbox.last().code}))
