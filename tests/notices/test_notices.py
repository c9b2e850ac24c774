from datetime import timedelta

import time_machine

from shop.core import clock
from shop.core.database import transaction
from shop.notices import inbox
from shop.notices.models import Kind
from shop.notices.sending import notify
from tests.support.factories import PASSWORD, change, make_customer, make_staff
from tests.support.sms import make_phone_customer
from tests.support.visitors import api_client, data, page_client


def tell(customer, kind=Kind.ANNOUNCEMENT, title="Hello", path="/cart", **details):
    with transaction():
        notify(customer, kind, lambda: title, path, **details)


def titles(client, query=""):
    return [
        each["title"] for each in data(client.get(f"/api/notifications{query}"))["notifications"]
    ]


def test_a_notice_is_listed_mailed_and_read_by_its_owner_alone(mailbox):
    ada, bola = make_customer(), make_customer()
    tell(ada, title="First", body="<b>Two</b>\nlines", order_id=3)
    tell(ada, title="Second")
    hers, his = api_client(ada), api_client(bola)
    listed = data(hers.get("/api/notifications"))
    first = listed["notifications"][1]
    assert (listed["unread_count"], first["data"], first["read_at"]) == (2, {"order_id": 3}, None)
    mail = mailbox.to(ada.email)[0]
    assert (mail.subject, mail.link) == ("First", "http://localhost:8000/cart")
    assert "&lt;b&gt;Two" in mail.html
    assert "&lt;b&gt;Two" in page_client(ada).get("/account/notifications").text
    assert "Unread </span>2<" in page_client(ada).get("/").text
    assert "Unread" not in page_client(bola).get("/").text

    seen = {"notification_ids": [first["id"]]}
    data(his.post("/api/notifications/seen", json=seen))
    assert page_client(bola).submit(f"/account/notifications/{first['id']}/open").status_code == 404
    assert (titles(his), titles(hers, "?status=read")) == ([], [])
    assert data(hers.post("/api/notifications/seen", json=seen)) == {"unread_count": 1}
    assert titles(hers, "?status=unread") == ["Second"]
    assert data(hers.post("/api/notifications/seen")) == {"unread_count": 0}
    assert page_client(ada).submit(f"/account/notifications/{first['id']}/open").location == "/cart"


def test_mail_follows_preferences_but_for_the_accounts_safety(mailbox, configure):
    configure(marketplace=True)
    ada = make_customer()
    client = api_client(ada)
    form = {"shown": "mail", "mail": "sale"}
    page_client(ada).submit("/account/notifications/choices", form)
    chosen = data(client.get("/api/notifications/preferences"))["preferences"]
    assert [each["kind"] for each in chosen if each["mail"]] == ["sale"]
    assert all(each["push"] for each in chosen)

    off = {"preferences": [{"kind": "sale", "mail": False}, {"kind": "security", "mail": False}]}
    assert client.patch("/api/notifications/preferences", json=off).status_code == 400
    for kind in (Kind.SALE, Kind.MESSAGE, Kind.SECURITY):
        tell(ada, kind, kind.value)
    assert len(titles(client)) == 3
    change(ada, is_active=False)
    for kind in (Kind.SALE, Kind.MODERATION):
        tell(ada, kind, kind.value)
    tell(make_customer(email_verified_at=None), Kind.SECURITY)
    assert [mail.subject for mail in mailbox.all()] == ["sale", "security", "moderation"]


def test_without_an_email_only_a_notice_about_safety_is_texted(texts):
    customer = make_phone_customer()
    with transaction():
        for kind in (Kind.SALE, Kind.SECURITY):
            notify(customer, kind, lambda: "New bank account", "", body="x" * 999)
    [text] = [each["text"] for each in texts.all()]
    assert (text[:26], len(text)) == ("Oja: New bank account. xxx", 300)


def test_staff_write_to_all_the_chosen_customers_or_none(mailbox):
    ada, bola, blocked = make_customer(), make_customer(), make_customer(is_active=False)
    owner = make_staff()
    notice = {"title": "Closed on Monday", "customer_ids": [ada.id, blocked.id]}
    refused = api_client(owner).post("/api/admin/customers/notices", json=notice)
    assert str(blocked.id) in refused.json["errors"]["customer_ids"]
    assert titles(api_client(ada)) == []

    page_client(owner).submit(f"/admin/customers/notice?to={ada.id}&to={ada.id}", notice)
    assert (titles(api_client(ada)), titles(api_client(bola))) == (["Closed on Monday"], [])
    assert [mail.to for mail in mailbox.all()] == [ada.email]


def test_notices_are_exported_and_go_with_age_or_the_account():
    ada = make_customer()
    with time_machine.travel(clock.now() - inbox.KEPT_FOR - timedelta(days=1)):
        tell(ada, title="Old")
    tell(ada, title="New")
    inbox.forget_old_notices()
    client = api_client(ada)
    exported = data(client.get("/api/auth/account/data"))["other"]["notifications"]
    assert [each["title"] for each in exported] == ["New"]
    data(client.post("/api/auth/account/close", json={"current_password": PASSWORD}))
    tell(ada)
    assert inbox.notices_of(ada, inbox.NoticeFilter()).total == 0
