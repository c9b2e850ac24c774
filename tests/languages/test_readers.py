"""Each text is in its reader's language, whoever caused it."""

import re

from sqlalchemy import select

from shop.core.database import db
from shop.core.store import Store
from shop.notifications.models import Notification, Topic
from shop.orders.models import Order, OrderEvent
from shop.payments.models import PaymentEvent
from shop.payments.refunds.models import Refund
from shop.shoppers.restock import mail_those_waiting
from tests.support.buying import Buyer, post_webhook
from tests.support.factories import change, make_customer, make_product, make_staff
from tests.support.fulfilling import Desk
from tests.support.visitors import data

ARABIC = {"Accept-Language": "ar"}


def is_arabic(text):
    return bool(re.search("[\u0621-\u064a\u200f]", text))


def arabic_buyer(customer=None):
    buyer = Buyer(customer)
    buyer.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "ar"
    return buyer


def stored_for_staff():
    columns = (Notification.message, OrderEvent.message, PaymentEvent.detail, Refund.reason)
    columns += (Order.delivery_name,)
    return [text for column in columns for text in db.session.scalars(select(column))]


def test_an_arabic_buyers_requests_leave_english_for_staff(gateway, mailbox):
    owner = make_staff(mail_topics=list(Topic))
    buyer = arabic_buyer()
    buyer.add(make_product(quantity=1))
    gateway.fail_next("502", "/transaction/initialize")
    assert is_arabic(buyer.try_checkout().json["detail"])
    order = buyer.pay(gateway)
    data(buyer.client.post(f"/api/order-links/{order.token}/cancel", json={}))

    to_staff, to_buyer = mailbox.to(owner.email), mailbox.to(order.email)
    assert len(to_staff) >= 4
    assert not any(is_arabic(each.html) for each in to_staff)
    assert not any(map(is_arabic, stored_for_staff()))
    assert len(to_buyer) >= 3
    assert all(is_arabic(each.subject) and 'dir="rtl"' in each.html for each in to_buyer)
    assert "₦4,500" not in to_buyer[0].text

    for language in ("ar", "en"):
        read = buyer.client.get(
            f"/api/order-links/{order.token}", headers={"Accept-Language": language}
        )
        lines = [each["message"] for each in data(read)["timeline"]]
        assert {*map(is_arabic, [*lines, data(read)["delivery"]["name"]])} == {language == "ar"}


def test_staff_and_paystack_write_to_a_buyer_in_the_orders_language(gateway, mailbox):
    buyer = arabic_buyer()
    buyer.add(make_product())
    reference = buyer.start()
    post_webhook(gateway, gateway.pay(reference))
    mailbox.all()
    order, clerk = db.session.scalars(select(Order)).one(), Desk()
    clerk.do("ship", order)
    assert [is_arabic(each.subject) for each in mailbox.to(order.email)] == [True, True]
    assert not any(is_arabic(each["message"]) for each in clerk.read(order)["timeline"])

    Store.change(language="ar")
    change(order, language="en")
    clerk.do("deliver", order)
    assert not is_arabic(mailbox.last(order.email).html)


def test_mail_that_anyone_can_ask_for(client, mailbox):
    customer, variant = make_customer(language="en"), make_product(quantity=0).variants[0]
    data(client.post("/api/auth/forgot-password", json={"email": customer.email}, headers=ARABIC))
    assert not is_arabic(mailbox.last(customer.email).html)

    asked = {"variant_id": variant.id, "email": "guest@example.com"}
    data(client.post("/api/restock-requests", json=asked, headers=ARABIC), 201)
    change(variant, track_stock=False)
    mail_those_waiting()
    assert "إلغاء الاشتراك" in mailbox.last("guest@example.com").text
