from dataclasses import replace

from blueprints.checkout.ways_back import to_pages
from shop.checkout import bespoke
from shop.checkout.bespoke import Bespoke
from shop.payments.models import Problem
from tests.support.application import refresh
from tests.support.buying import assert_books_balance, post_webhook
from tests.support.factories import make_customer
from tests.support.fulfilling import Desk
from tests.support.visitors import page_client

ENGRAVING = Bespoke("engraving:1", "Engraving", 250_000, "/account/profile")


def test_it_is_paid_for_once_and_leads_back_to_where_it_came_from(gateway):
    customer = make_customer()
    order = bespoke.order_for(customer, ENGRAVING)
    payment = bespoke.pay(order, to_pages).payment
    assert bespoke.pay(bespoke.order_for(customer, ENGRAVING), to_pages).payment is payment

    browser, back = page_client(customer), f"/checkout/return?reference={payment.reference}"
    assert 'href="/account/profile"' in browser.get(back, follow_redirects=True).text
    gateway.pay(payment.reference)
    assert browser.get(back).location == "/account/profile"
    assert bespoke.pay(order, to_pages).pay_page == ""
    assert not bespoke.withdraw(order.id)
    assert Desk().find(view="to_pack") == []
    page = browser.get(order.private_path).text
    assert "Cancel order" not in page
    assert "Return items" not in page
    assert browser.post(f"/api/order-links/{order.token}/buy-again").status_code == 409
    assert bespoke.order_for(customer, ENGRAVING) is not order
    assert_books_balance()


def test_money_for_a_withdrawn_order_is_late(gateway):
    customer = make_customer()
    order = bespoke.order_for(customer, ENGRAVING)
    payment = bespoke.pay(order, to_pages).payment
    assert bespoke.withdraw(order.id)
    gateway.pay(payment.reference)
    post_webhook(gateway, payment.reference)
    refresh()
    assert (payment.problem, order.paid_at) == (Problem.LATE, None)

    free = bespoke.order_for(customer, replace(ENGRAVING, price=0))
    assert bespoke.pay(free, to_pages).payment.paid_for_order
    assert_books_balance()
