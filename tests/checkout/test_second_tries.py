"""A buyer who starts again is never charged twice, turned away by their own hold, or misled."""

from datetime import timedelta

import pytest

from shop.cart.carts import Shopper
from shop.checkout.addresses import suggested_address
from shop.checkout.returning import is_buyer
from shop.core import clock
from shop.orders.models import Order, PaymentMethod
from shop.payments import paystack
from shop.payments.ledger import find_payment
from shop.payments.offline import cancel_overdue
from tests.support.buying import (
    Buyer,
    allow_offline_payment,
    assert_books_balance,
    count,
    on_hand,
    post_webhook,
)
from tests.support.factories import ADDRESS, PASSWORD, change, make_customer, make_product, naira
from tests.support.page_forms import form_values
from tests.support.visitors import data


@pytest.fixture(autouse=True)
def _books_balance_afterwards(gateway):
    allow_offline_payment()
    yield
    assert_books_balance()


def pay_link(buyer, order):
    return data(buyer.client.post(f"/api/order-links/{order.token}/pay"))


def meanwhile(monkeypatch, happening):
    """Have something happen while the next pay page is being fetched."""
    initialize = paystack.initialize

    def slow(request):
        monkeypatch.setattr(paystack, "initialize", initialize)
        happening()
        return initialize(request)

    monkeypatch.setattr(paystack, "initialize", slow)


def test_the_first_tab_buys_the_last_unit_though_the_second_tab_holds_it(gateway):
    shirt = make_product(quantity=1)
    buyer = Buyer().add(shirt)
    first = buyer.start()
    buyer.add(make_product("Cap")).start()
    gateway.pay(first)
    assert data(buyer.verify(first))["amount"] == 4500
    assert on_hand(shirt) == 0
    assert [line["product_name"] for line in buyer.cart()["items"]] == ["Cap"]


def test_a_first_tab_that_cannot_be_supplied_leaves_the_second_its_hold(gateway):
    shirt, cap = make_product(quantity=1), make_product("Cap", quantity=1)
    buyer = Buyer().add(shirt).add(cap)
    first = buyer.start()
    buyer.client.put("/api/cart/remove", json={"product_id": cap.id})
    buyer.start()
    Buyer().add(cap).pay(gateway)
    gateway.pay(first)
    assert buyer.verify(first).json["code"] == "payment_needs_attention"
    assert (find_payment(first).received, shirt.variants[0].available) == (naira(9000), 0)


@pytest.mark.parametrize("again", [{}, {"note": "Hurry"}, {"payment_method": "pay_on_delivery"}])
def test_a_cart_paid_for_without_our_hearing_is_not_sold_again(gateway, again):
    buyer = Buyer().add(make_product())
    reference = buyer.start()
    gateway.pay(reference)
    started = data(buyer.try_checkout(**again))
    assert (started["transaction_reference"], started["payment_status"]) == (reference, "paid")
    assert (started["authorization_url"], count(Order)) == (None, 1)


def test_a_cart_that_grew_after_an_unheard_payment_is_shown_again_first(gateway):
    buyer = Buyer().add(make_product())
    gateway.pay(buyer.start())
    reply = buyer.add(make_product("Cap", naira(1000))).try_checkout()
    assert (reply.status_code, reply.json["code"]) == (409, "earlier_payment_received")
    assert data(buyer.try_checkout())["amount"] == 1000


def test_paystack_being_down_does_not_stop_paying_another_way(gateway):
    buyer = Buyer().add(make_product())
    buyer.start()
    gateway.fail_next("502", times=5)
    assert buyer.order_offline().status == "pending"


def test_a_page_from_the_previous_paystack_account_is_not_offered_again(gateway):
    buyer = Buyer().add(make_product())
    old = buyer.start()
    del gateway.transactions[old]  # As the new key sees it.
    assert buyer.start() != old


def test_the_loser_of_a_double_click_does_not_speak_for_the_order(gateway, monkeypatch):
    buyer = Buyer().add(make_product())
    reference = buyer.start()
    url = find_payment(reference).authorization_url
    change(find_payment(reference), authorization_url="")  # The first click is still waiting.
    meanwhile(monkeypatch, lambda: change(find_payment(reference), authorization_url=url))
    assert buyer.start() == reference
    gateway.leave_pending(reference)
    page = buyer.client.get(f"/checkout/return?reference={reference}", follow_redirects=True).text
    assert "do not pay again" in page
    assert reference in page


def test_no_page_is_offered_for_an_order_paid_while_it_was_fetched(gateway, monkeypatch):
    buyer = Buyer().add(make_product())
    first = buyer.start()
    gateway.decline(first)
    buyer.verify(first)
    meanwhile(monkeypatch, lambda: post_webhook(gateway, gateway.pay(first)))
    started = data(buyer.try_checkout())
    assert (started["transaction_reference"], started["authorization_url"]) == (first, None)


def test_goods_swapped_in_another_tab_at_the_same_price_are_shown_first(gateway):
    shirt = make_product(variants=[{"title": "S"}, {"title": "XL"}])
    buyer = Buyer().add(shirt)

    def send(page):
        shown = {name: each[0] for name, each in form_values(page, "columns").items()}
        return buyer.client.submit("/checkout", shown | ADDRESS)

    page = buyer.client.get("/checkout")
    buyer.client.put("/api/cart/remove", json={"product_id": shirt.id})
    buyer.add(shirt, variant=1)
    page = send(page)
    assert (page.status_code, count(Order)) == (409, 0)
    assert send(page).location.startswith(gateway.url)


def test_a_pay_link_already_paid_is_not_offered_again(gateway, time_machine):
    buyer = Buyer().add(make_product())
    order = buyer.order_offline()
    reference = pay_link(buyer, order)["transaction_reference"]
    gateway.pay(reference)
    assert "do not pay again" in buyer.client.get(order.private_path).text
    time_machine.move_to(clock.now() + timedelta(hours=1))
    started = pay_link(buyer, order)
    assert (started["payment_status"], started["authorization_url"]) == ("paid", None)


def test_an_order_paid_in_time_is_not_cancelled_for_want_of_a_webhook(gateway, time_machine):
    buyer = Buyer().add(make_product())
    order = buyer.order_offline(PaymentMethod.BANK_TRANSFER)
    gateway.pay(pay_link(buyer, order)["transaction_reference"])
    time_machine.move_to(clock.now() + timedelta(days=2))
    assert "keeping your items" not in buyer.client.get(order.private_path).text
    gateway.fail_next("502")
    cancel_overdue()
    assert order.status == "pending"
    cancel_overdue()
    assert order.status == "completed"


@pytest.mark.parametrize("is_paid", [True, False])
def test_whoever_signs_in_next_is_not_shown_a_guests_address(gateway, is_paid):
    customer = make_customer(email="bola@example.com")
    guest = Buyer(address="9 Private Close").add(make_product())
    order = guest.pay(gateway) if is_paid else find_payment(guest.start()).order
    credentials = {"email": customer.email, "password": PASSWORD}
    data(guest.client.post("/api/auth/login", json=credentials))
    suggested = suggested_address(Shopper(customer))
    assert (suggested.email, suggested.address) == (customer.email, "")
    assert is_buyer(Shopper(customer), order) is not is_paid


def test_a_customer_who_began_as_a_guest_keeps_their_own_address():
    customer = make_customer()
    guest = Buyer(email=customer.email, address="9 Private Close").add(make_product())
    guest.start()
    credentials = {"email": customer.email, "password": PASSWORD}
    data(guest.client.post("/api/auth/login", json=credentials))
    assert suggested_address(Shopper(customer)).address == "9 Private Close"


def test_the_expiry_mail_owns_up_to_a_short_payment(gateway, mailbox, time_machine):
    buyer = Buyer().add(make_product())
    order = buyer.order_offline(PaymentMethod.BANK_TRANSFER)
    gateway.pay(reference := pay_link(buyer, order)["transaction_reference"], amount=naira(500))
    post_webhook(gateway, reference)
    time_machine.move_to(clock.now() + timedelta(days=2))
    cancel_overdue()
    mail = mailbox.to(order.email)[-1]
    assert mail.subject == f"Order {order.number} was cancelled"
    assert "We received ₦500" in mail.text
    assert "did not receive" not in mail.text + buyer.client.get(order.private_path).text
