import pytest

from shop.notifications.models import Notification, Topic
from shop.orders.models import Order
from shop.payments.ledger import find_payment
from shop.payments.models import Problem
from tests.support.bidding import NO_SHOW, told
from tests.support.buying import assert_books_balance, count, post_webhook
from tests.support.factories import PASSWORD, change, make_staff, naira
from tests.support.mailbox import run_jobs
from tests.support.market import make_payable
from tests.support.racing import together
from tests.support.refunding import ask_refund
from tests.support.selling import balance
from tests.support.visitors import api_client, data, page_client


@pytest.fixture
def deal(bidding, gateway):
    make_payable(bidding.seller, gateway)
    return bidding.deal()


def start_paying(bidding, deal, **body):
    return data(bidding.buyer.post(f"{deal}/pay", json=body))["transaction_reference"]


def arrive(gateway, reference):
    gateway.pay(reference)
    post_webhook(gateway, reference)
    return find_payment(reference)


def test_a_deal_is_paid_for_once_and_split(bidding, gateway):
    deal = bidding.deal()
    assert bidding.buyer.post(f"{deal}/pay").json["code"] == "seller_not_payable"
    make_payable(bidding.seller, gateway)
    change(bidding.customer, email="", email_verified_at=None)
    assert "email" in bidding.buyer.post(f"{deal}/pay").json["errors"]
    together([lambda: bidding.buyer.post(f"{deal}/pay", json={"email": "ada@example.com"})] * 2)
    reference = start_paying(bidding, deal)
    assert data(bidding.tunde.get(deal))["payment_status"] == "unpaid"

    gateway.pay(reference)  # The store has not heard.
    assert data(bidding.buyer.post(f"{deal}/pay"))["authorization_url"] is None
    assert bidding.buyer.post(f"{deal}/pay").json["code"] == "deal_paid"
    assert count(Order) == 1
    assert gateway.books.paid_to(bidding.seller.subaccount_code) == naira(8550)
    assert data(bidding.tunde.get(deal))["payment_status"] == "paid"
    assert told(bidding.seller.customer).count("The buyer has paid for your deal") == 1
    assert_books_balance()


def test_money_under_way_still_pays_for_a_completed_deal(bidding, gateway, deal):
    reference = start_paying(bidding, deal)
    data(bidding.buyer.put(f"{deal}/complete"))
    assert bidding.buyer.post(f"{deal}/pay").json["code"] == "deal_ended"
    assert bidding.buyer.put(f"{deal}/cancel", json=NO_SHOW).json["code"] == "deal_ended"
    assert arrive(gateway, reference).paid_for_order
    assert data(bidding.tunde.get(deal))["payment_status"] == "paid"


def test_money_under_way_for_a_cancelled_deal_goes_to_staff(bidding, gateway, deal):
    reference = start_paying(bidding, deal)
    data(bidding.buyer.put(f"{deal}/cancel", json=NO_SHOW))
    assert arrive(gateway, reference).problem is Problem.LATE
    assert count(Notification, type=Topic.PAYMENT_NEEDS_ATTENTION) == 1
    assert data(bidding.tunde.get(deal))["payment_status"] == "unpaid"
    assert_books_balance()


def test_staff_are_told_once_when_a_cancellation_races_the_money(bidding, gateway, deal):
    reference = start_paying(bidding, deal)
    gateway.pay(reference)
    assert (
        together(
            [
                lambda: bidding.buyer.put(f"{deal}/cancel", json=NO_SHOW),
                lambda: bidding.buyer.post(f"/api/verify-payment/{reference}"),
            ]
        )[0]
        == 200
    )
    topics = (Topic.PAYMENT_NEEDS_ATTENTION, Topic.REFUND_NEEDS_ATTENTION)
    assert sum(count(Notification, type=topic) for topic in topics) == 1
    assert_books_balance()


def test_a_paid_deal_that_is_cancelled_waits_for_staff_to_refund_it(bidding, gateway, deal):
    order, owner = arrive(gateway, start_paying(bidding, deal)).order, make_staff()
    data(bidding.buyer.put(f"{deal}/cancel", json=NO_SHOW))
    staff, waiting = api_client(owner), "/api/admin/deals?awaiting_refund=true"
    assert count(Notification, type=Topic.REFUND_NEEDS_ATTENTION) == 1
    assert [each["order_id"] for each in data(staff.get(waiting))["deals"]] == [order.id]
    assert order.number in page_client(owner).get("/admin/market/deals?awaiting_refund=true").text
    page = page_client(bidding.customer).get(f"/account/deals/{bidding.deal_id}")
    assert "₦9,500 has been paid and not refunded" in page.text
    closing = bidding.buyer.post("/api/auth/account/close", json={"current_password": PASSWORD})
    assert closing.status_code == 409

    data(ask_refund(staff, order, {0: 1}), 201)
    run_jobs()
    assert data(staff.get(waiting))["deals"] == []
    assert data(bidding.buyer.get(deal))["payment_status"] == "refunded"
    assert balance(bidding.seller) == -naira(8550)
    assert_books_balance()
