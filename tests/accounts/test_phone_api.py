import io
from datetime import timedelta

import time_machine
from sqlalchemy import select

from shop.core import clock
from shop.core.database import db
from shop.orders.models import Order
from tests.support.buying import Buyer
from tests.support.factories import PASSWORD, make_customer, make_product, make_staff
from tests.support.market import make_seller
from tests.support.photos import photo
from tests.support.shopping import ADDRESS
from tests.support.sms import NUMBER, make_phone_customer
from tests.support.visitors import api_client, data, refusal

ASKED = {"phone_number": "0803 123 4567"}
KNOWN = {"current_password": PASSWORD}
NEW_PASSWORD = {"password": "a new password", "confirm_password": "a new password"}


def verify(client, code):
    return client.post("/api/auth/verify-otp", json={"phone_number": NUMBER, "otp_code": code})


def sign_in(client, texts):
    data(client.post("/api/auth/request-otp", json=ASKED))
    return verify(client, texts.code())


def texted_proof(client, texts):
    assert data(client.post("/api/auth/account/send-code")) == {"sent_to": "•••• 4567"}
    return {"code": texts.code()}


def test_a_number_signs_up_then_in_and_a_typed_one_opens_nothing(client, texts):
    bystander = make_customer(phone=NUMBER)
    asked = data(client.post("/api/auth/request-otp", json=ASKED))
    assert asked["message"] == f"OTP sent to {NUMBER}"
    assert refusal(verify(client, "wrong")) == (401, "Invalid OTP code")
    first = data(verify(client, texts.code().translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩"))))
    blank = dict.fromkeys(("name", "email", "avatar_url", "seller_profile"))
    facts = {
        "phone_number": NUMBER,
        "language": "en",
        "is_admin": False,
        "has_seller_profile": False,
    }
    assert first["user"].items() >= (blank | facts).items()
    assert first["user"]["id"] != bystander.id
    assert data(sign_in(client, texts))["user"] == first["user"]

    renewed = data(client.post("/api/auth/refresh", json=first["tokens"]))
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {renewed['access_token']}"
    assert data(client.get("/api/users/me")) == first["user"]
    data(client.post("/api/auth/logout", data={"not": "json"}))
    assert client.get("/api/users/me").status_code == 401


def test_a_code_expires_and_serves_only_its_purpose_and_an_open_account(client, texts):
    make_phone_customer(is_active=False)
    assert sign_in(client, texts).json["code"] == "account_disabled"
    data(client.post("/api/auth/forgot-password-by-sms", json=ASKED))
    assert verify(client, texts.code()).status_code == 401
    data(client.post("/api/auth/request-otp", json=ASKED))
    code = texts.code()
    with time_machine.travel(clock.now() + timedelta(minutes=10)):
        assert refusal(verify(client, code)) == (401, "OTP expired")


def test_without_a_provider_nothing_offers_texts(client, configure):
    assert data(client.get("/api/store"))["phone_sign_in"] is True
    configure(sms_provider="")
    assert data(client.get("/api/store"))["phone_sign_in"] is False
    assert client.post("/api/auth/request-otp", json=ASKED).json["code"] == "sms_not_offered"
    assert verify(client, "123456").json["code"] == "sms_not_offered"
    assert "/account/phone" not in client.get("/account/sign-in").text
    assert client.get("/account/phone").status_code == 404


def test_the_user_has_a_name_a_language_a_photo_and_a_seller_profile(configure):
    configure(marketplace=True)
    seller = make_seller()
    client = api_client(seller.customer)
    assert set(client.put("/api/users/me", json={"name": "", "language": "xx"}).json["errors"]) == {
        "name",
        "language",
    }
    data(client.put("/api/users/me", json={"name": "محمد أحمد", "is_admin": True}))
    url = data(client.post("/api/users/me/avatar", data={"avatar": (io.BytesIO(photo()), "a.jpg")}))
    me = data(client.put("/api/users/me", json={"language": "ar"}))
    assert me.items() >= ({"name": "محمد أحمد", "language": "ar", "is_admin": False} | url).items()
    assert (me["seller_profile"]["id"], me["seller_profile"]["status"]) == (seller.id, "approved")
    new_email = client.post("/api/auth/account/update", json={"email": "thief@example.com"})
    assert list(new_email.json["errors"]) == ["current_password"]
    configure(marketplace=False)
    assert data(client.get("/api/users/me"))["has_seller_profile"] is False


def test_a_number_is_verified_with_proof_and_removed(client, texts, mailbox):
    customer = make_customer()
    mine = api_client(customer)
    assert mine.post("/api/auth/account/phone", json=ASKED).status_code == 400
    data(mine.post("/api/auth/account/phone", json=ASKED | KNOWN))
    assert customer.phone_number is None
    me = data(mine.post("/api/auth/account/confirm-phone", json={"code": texts.code()}))
    assert me["phone_number"] == NUMBER
    assert "4567 can now sign in" in mailbox.last(customer.email).text
    assert data(sign_in(client, texts))["user"]["id"] == customer.id

    data(mine.post("/api/auth/account/send-code"))
    proof = {"code": mailbox.last(customer.email).code}
    assert data(mine.post("/api/auth/account/remove-phone", json=proof))["phone_number"] is None
    assert mine.post("/api/auth/account/phone", json=ASKED | proof).json["code"] == "invalid_code"
    assert data(sign_in(client, texts))["user"]["id"] != customer.id


def test_a_password_is_reset_only_by_a_verified_number(client, texts):
    def reset(number):
        data(client.post("/api/auth/forgot-password-by-sms", json={"phone_number": number}))
        body = {"phone_number": number, "otp_code": texts.code(number)} | NEW_PASSWORD
        return client.post("/api/auth/reset-password-by-sms", json=body)

    customer = make_customer(phone_number=NUMBER, phone="+2348037654321")
    old_login = api_client(customer)
    assert reset(customer.phone).json["code"] == "number_not_verified"
    data(reset(NUMBER))
    assert old_login.get("/api/users/me").status_code == 401
    data(client.post("/api/auth/login", json={"email": customer.email} | NEW_PASSWORD))


def test_an_email_typed_at_checkout_is_not_proved_and_one_added_later_is(gateway, texts, mailbox):
    product, customer = make_product(), make_phone_customer()
    as_guest = Buyer().add(product).pay(gateway)
    buyer = Buyer(customer, email=as_guest.email).add(product)
    assert list(buyer.client.post("/api/proceed-to-payment").json["errors"]) == ["email"]
    own = buyer.pay(gateway)
    assert (own.email, own.customer_id, as_guest.email) == (
        ADDRESS["email"],
        customer.id,
        own.email,
    )
    assert (customer.has_email, as_guest.customer_id) == (False, None)

    change = {"email": own.email}
    assert list(buyer.client.post("/api/auth/account/update", json=change).json["errors"]) == [
        "code"
    ]
    data(
        buyer.client.post(
            "/api/auth/account/update", json=change | texted_proof(buyer.client, texts)
        )
    )
    code = {"code": mailbox.last(own.email).code}
    assert data(buyer.client.post("/api/auth/account/confirm-email", json=code))["is_verified"]
    assert db.session.scalars(select(Order.customer_id)).all() == [customer.id] * 2


def test_a_phone_only_account_is_found_exported_and_closed_with_a_code(client, texts, mailbox):
    customer, _another = make_phone_customer(), make_phone_customer("+2348037654321")
    mine, staff = api_client(customer), api_client(make_staff())
    (found,) = data(staff.get("/api/admin/customers?q=08031234567"))["customers"]
    assert (found["email"], found["phone_number"]) == ("", NUMBER)
    assert data(mine.get("/api/auth/account/data"))["account"]["phone_number"] == NUMBER
    assert mine.post("/api/auth/account/remove-phone").json["code"] == "email_needed"
    assert staff.post(f"/api/admin/customers/{customer.id}/reset-sign-in").status_code == 409

    assert mine.post("/api/auth/account/close", json={"current_password": "x"}).status_code == 400
    assert mine.post("/api/auth/account/close", json={"email": ""}).status_code == 400
    data(mine.post("/api/auth/account/close", json=texted_proof(mine, texts)))
    rows = [db.session.execute(select(table)).all() for table in db.metadata.tables.values()]
    assert NUMBER[4:] not in str(rows)
    assert data(sign_in(client, texts))["user"]["id"] != customer.id
    assert mailbox.all() == []
