from datetime import timedelta

import pytest
import time_machine

from shop.core import clock
from shop.core.database import atomic
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.staff import inbox
from shop.staff.roles import Role
from shop.staff.topics import OF_THE_MARKETPLACE
from tests.support.factories import make_staff
from tests.support.visitors import api_client, data, page_client, refusal

INBOX = "/api/admin/notifications"
notify = atomic(notify_staff)


def messages(api, which):
    return [one["message"] for one in data(api.get(f"{INBOX}/{which}"))]


def test_each_person_has_their_own_read_marks():
    mine, theirs = api_client(make_staff()), api_client(make_staff())
    notify(Topic.ORDER_CREATED, "First", order_id=45)
    notify(Topic.LOW_STOCK, "Second", product_id=3)
    listed = data(mine.get(f"{INBOX}?per_page=1&page=2"))
    assert listed["pagination"] == {"current_page": 2, "per_page": 1, "total": 2, "total_pages": 2}
    (first,) = listed["notifications"]
    assert (first["type"], first["data"]) == ("order_created", {"order_id": 45})
    assert first["read_at"] is None

    for _ in range(2):
        assert data(mine.post(f"{INBOX}/mark-as-read/{first['id']}")) is None
    assert (messages(mine, "read"), messages(mine, "unread")) == (["First"], ["Second"])
    assert data(mine.get(f"{INBOX}?status=read"))["notifications"][0]["read_at"]
    assert data(mine.post(f"{INBOX}/mark-all-as-read")) is None
    assert (messages(mine, "read"), messages(mine, "unread")) == (["Second", "First"], [])
    assert messages(theirs, "unread") == ["Second", "First"]
    assert mine.get(f"{INBOX}?status=lost").status_code == 400


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        (Role.OWNER, set(Topic)),
        (Role.MANAGER, set(Topic) - {Topic.JOBS_FAILING, Topic.SMS_LIMIT_REACHED}),
        (Role.FULFILMENT, {Topic.ORDER_CREATED, Topic.ORDER_CANCELLED}),
        (Role.MODERATOR, {Topic.REVIEW_POSTED, *OF_THE_MARKETPLACE}),
    ],
)
def test_a_role_hears_only_of_what_it_deals_with(role, expected, configure):
    configure(marketplace=True)
    for topic in Topic:
        notify(topic, topic)
    assert set(messages(api_client(make_staff(role)), "unread")) == expected


def test_another_roles_notification_cannot_be_marked():
    notify(Topic.DISPUTE_OPENED, "Disputed")
    (dispute,) = data(api_client(make_staff()).get(f"{INBOX}/unread"))
    response = api_client(make_staff(Role.MODERATOR)).post(f"{INBOX}/mark-as-read/{dispute['id']}")
    assert refusal(response) == (404, "Notification not found")


@pytest.mark.parametrize(
    ("role", "ids", "page"),
    [
        (Role.OWNER, {"order_id": 4, "payment_id": 9}, "/admin/payments/9"),
        (Role.FULFILMENT, {"order_id": 4, "payment_id": 9}, "/admin/orders/4"),
        (Role.OWNER, {"product_id": 2}, "/admin/products/2"),
        (Role.OWNER, {"product_id": 2, "review_id": 1}, "/admin/reviews"),
        (Role.OWNER, {"order_id": None}, "/admin/notifications"),
    ],
)
def test_opening_one_clears_the_bell_and_leads_to_its_page(role, ids, page):
    staff = make_staff(role)
    browser = page_client(staff)
    notify(Topic.ORDER_CREATED, "<b>News</b>", **ids)
    listed = browser.get("/admin/notifications").text
    assert ('class="count">1<' in listed, "&lt;b&gt;News" in listed) == (True, True)
    (one,) = data(api_client(staff).get(f"{INBOX}/unread"))
    assert browser.submit(f"/admin/notifications/{one['id']}/open").location == page
    assert 'class="count"' not in browser.get("/admin/notifications").text


def test_mail_goes_only_to_those_who_chose_it_and_still_may_see_it(mailbox):
    subscriber = make_staff()
    page_client(subscriber).submit("/admin/notifications/mail", {"mail_topics": ["low_stock"]})
    make_staff()
    make_staff(is_active=False, mail_topics=["low_stock"])
    demoted = make_staff(Role.MODERATOR, mail_topics=["low_stock"])
    notify(Topic.ORDER_CREATED, "New order")
    notify(Topic.LOW_STOCK, "Shirt has sold out", product_id=3)
    (mail,) = mailbox.all()
    assert (mail.to, mail.subject) == (subscriber.email, "Shirt has sold out")
    assert mail.link == "http://localhost:8000/admin/products/3"
    wanted = {"mail_topics": ["dispute_opened"]}
    assert api_client(demoted).patch("/api/admin/account", json=wanted).status_code == 400


def test_old_notifications_are_forgotten_with_their_marks():
    staff = make_staff()
    with time_machine.travel(clock.now() - timedelta(days=91)):
        notify(Topic.LOW_STOCK, "Old")
    notify(Topic.LOW_STOCK, "New")
    inbox.mark_all_read(staff)
    inbox.forget_old_notifications()
    assert messages(api_client(staff), "read") == ["New"]
