from io import BytesIO

import pytest
from PIL import Image

from shop.auth.logins import active_logins
from shop.auth.passwords import password_matches
from tests.support.factories import PASSWORD, make_customer
from tests.support.visitors import page_client

NEW = "ada.obi@example.com"
HOME = {"street": "12 Allen Avenue", "city": "Ikeja", "state": "Lagos", "country": "Nigeria"}


@pytest.fixture
def ada():
    return make_customer(email="ada@example.com")


@pytest.fixture
def pages(ada):
    return page_client(ada)


@pytest.mark.parametrize("name", ["profile", "addresses", "security"])
def test_pages_need_a_sign_in(client, pages, name):
    assert client.get(f"/account/{name}").location == f"/account/sign-in?next=%2Faccount%2F{name}"
    assert f'href="/account/{name}" aria-current="page"' in pages.get(f"/account/{name}").text


def test_editing_the_profile(ada, pages):
    refused = pages.submit("/account/profile", {"name": "Ada N. Obi", "phone": "call me"})
    assert 'id="phone-error"' in refused.text
    assert 'value="Ada N. Obi"' in refused.text
    assert ada.name == "Ada Obi"
    pages.submit("/account/profile", {"name": "<i>Ada</i>", "phone": "0803 123 4567"})
    assert (ada.name, ada.phone) == ("<i>Ada</i>", "0803 123 4567")
    assert "<i>Ada" not in pages.get("/account/profile").text


def test_uploading_a_photo(ada, pages):
    pages.submit("/account/profile/photo")
    assert "This is not a photo we can read" in pages.get("/account/profile").text
    photo = BytesIO()
    Image.new("RGB", (64, 64), "teal").save(photo, "JPEG")
    pages.submit("/account/profile/photo", {"file": (BytesIO(photo.getvalue()), "me.jpg")})
    assert f'src="{ada.avatar_url}"' in pages.get("/account/profile").text
    pages.submit("/account/profile/photo/remove")
    assert ada.avatar_url == ""


def test_keeping_addresses(ada, pages):
    assert 'id="city-error"' in pages.submit("/account/addresses/new", HOME | {"city": ""}).text
    pages.submit("/account/addresses/new", HOME)
    pages.submit("/account/addresses/new", HOME | {"city": "Yaba"})
    first, second = (f"/account/addresses/{address.id}" for address in ada.addresses)
    assert page_client(make_customer()).get(first).status_code == 404
    pages.submit(f"{second}/default")
    pages.submit(second, HOME | {"city": "Sabo"})
    assert [(each.city, each.is_default) for each in ada.addresses] == [
        ("Sabo", True),
        ("Ikeja", False),
    ]
    pages.submit(f"{first}/remove")
    assert "Sabo, Lagos, Nigeria" in pages.get("/account/addresses").text
    assert len(ada.addresses) == 1


def test_changing_the_password(ada, pages):
    def submit(current):
        form = {"password": "a new one", "confirm_password": "a new one"}
        return pages.submit("/account/security/password", form | {"current_password": current})

    assert 'id="current_password-error"' in submit("wrong").text
    assert submit(PASSWORD).location == "/account/security"
    assert password_matches("a new one", ada.password_hash)
    assert pages.get("/account/security").status_code == 200


def test_changing_the_email_takes_the_password_and_a_code(ada, pages, mailbox):
    refused = pages.submit("/account/security/email", {"email": NEW, "current_password": "wrong"})
    assert 'id="proof-password-error"' in refused.text
    assert mailbox.all() == []
    pages.submit("/account/security/email", {"email": NEW, "current_password": PASSWORD})
    assert 'id="code-error"' in pages.submit("/account/security/email/confirm", {"code": "1"}).text
    pages.submit("/account/security/email/confirm", {"code": mailbox.last(NEW).code})
    assert ada.email == NEW


def test_signing_other_devices_out(ada, pages):
    older, newer = page_client(ada), page_client(ada)
    pages.submit(f"/account/security/logins/{active_logins(ada)[0].id}/end")
    assert [each.get("/account/security").status_code for each in (older, newer)] == [200, 303]
    pages.submit("/account/security/logins/end-others")
    assert [each.get("/account/security").status_code for each in (pages, older)] == [200, 303]
