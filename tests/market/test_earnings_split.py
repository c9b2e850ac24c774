from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blueprints.checkout.ways_back import to_pages
from blueprints.demo.gateway.fees import fee_on
from shop.checkout import bespoke
from shop.core import clock
from shop.market.earnings.arithmetic import divide, room_for_sellers
from shop.market.settings import MarketSettings
from shop.notices.models import Kind, Notice
from shop.notifications.models import Notification, Topic
from shop.orders.models import Order
from shop.payments.cards import cards_of
from shop.payments.ledger import find_payment
from shop.pricing.models import CouponKind
from shop.pricing.tax import TaxSettings
from tests.support.buying import Buyer, allow_offline_payment, count, post_webhook
from tests.support.factories import change, make_coupon, make_customer, naira
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing
from tests.support.refunding import paying
from tests.support.selling import balance, ledger
from tests.support.visitors import data, page_client, refusal
from tests.support.zones import make_zone

AMOUNTS = st.integers(0, 10**9)


@given(st.lists(st.tuples(AMOUNTS, st.integers(-(10**9), 10**9)), min_size=1, max_size=6), AMOUNTS)
def test_shares_add_up_and_leave_the_store_its_fee(sellers, total):
    earned, balances = (dict(enumerate(column)) for column in zip(*sellers, strict=True))
    room = room_for_sellers(total, "NGN")
    shares = divide(room, earned, balances)
    due = {each: max(0, earned[each] + balances[each]) for each in earned}
    assert all(0 <= shares[each] <= due[each] for each in due)
    assert sum(shares.values()) == min(room, sum(due.values()))
    assert not room or total - sum(shares.values()) >= fee_on(total)


def test_one_payment_is_split_on_the_terms_it_started_with(market, gateway):
    TaxSettings.change(enabled=True, rate=750, included=False)
    make_coupon("TENTH", CouponKind.PERCENT, 1000, covers_sellers=True)
    buyer = market.cart().use_coupon("TENTH")
    assert [line["seller_name"] for line in buyer.cart()["items"]] == [
        None,
        "Tunde Phones",
        "Efe Makes",
    ]
    reference = buyer.start()
    MarketSettings.change(commission_basis_points=5000)
    gateway.pay(reference)
    data(buyer.verify(reference))

    assert ledger(market.tunde) == [
        ("sale", 18_000),
        ("coupon", 2000),
        ("delivery", 1000),
        ("commission", -2000),
        ("split", -19_000),
    ]
    assert market.share_in(reference, market.efe) == naira(10_000)
    assert count(Notice, kind=Kind.SALE) == 2
    market.assert_agrees_with_gateway()
    assert data(market.staff.get("/api/admin/earnings/totals"))["earned"] == 29_000


def test_tax_within_a_price_is_not_the_sellers(market):
    TaxSettings.change(enabled=True, rate=2500, included=True)
    market.buy(market.phone)
    assert ledger(market.tunde)[:3] == [("sale", 16_000), ("delivery", 3000), ("commission", -1600)]


def test_a_coupon_leaves_sellers_goods_alone_unless_it_says_otherwise(market):
    make_coupon("HALF", CouponKind.PERCENT, 5000)
    make_coupon("POST", CouponKind.FREE_DELIVERY, 0, covers_sellers=True)
    assert market.cart().use_coupon("HALF").cart()["summary"]["discount"] == 2500
    for code, buyer in (("HALF", market.cart(market.phone)), ("POST", market.cart())):
        assert buyer.client.put("/api/cart/coupon", json={"code": code}).status_code == 400


def test_what_the_payment_has_no_room_for_is_owed_and_paid_later(market, gateway):
    make_zone("Nigeria/Oyo", fee=0)
    make_coupon("GIFT", CouponKind.PERCENT, 10_000, covers_sellers=True)
    free = Buyer(state="Oyo").add(market.phone).use_coupon("GIFT")
    order_id = data(free.try_checkout())["order_id"]
    assert (gateway.transactions, balance(market.tunde)) == ({}, naira(18_000))

    MarketSettings.change(commission_basis_points=0)
    alone = paying(market.buy(market.phone))  # ₦23,000, of which the store keeps 4.5% and ₦100.
    assert market.share_in(alone.reference, market.tunde) == naira(21_865)
    assert balance(market.tunde) == naira(19_135)
    Buyer().add(market.cap, 10).add(market.phone).pay(gateway)
    assert balance(market.tunde) == 0

    data(market.staff.post(f"/api/admin/orders/{order_id}/cancel", json={"restock": False}))
    assert ledger(market.tunde)[-2:] == [("cancellation", -20_000), ("commission", 2000)]
    market.assert_agrees_with_gateway()


def test_sellers_goods_are_delivered_and_paid_for_on_paystacks_page(market, gateway):
    allow_offline_payment()
    customer = make_customer()
    market.cart(market.cap, customer=customer).pay(gateway, save_card=True)
    buyer, card_id = market.cart(customer=customer), cards_of(customer)[0].id
    quote = data(buyer.client.get("/api/checkout/quote?state=Lagos"))
    assert (quote["payment_methods"], len(quote["delivery_methods"])) == (["paystack"], 1)
    for way in ("pay_on_delivery", "bank_transfer"):
        assert "Paystack's page" in buyer.try_checkout(payment_method=way).text
    assert "Paystack's page" in buyer.try_checkout(card_id=card_id).text
    page = page_client(customer).get("/checkout").text
    assert "Tunde Phones" in page
    assert "ending 4081" not in page
    by_link = {"items": [{"variant_id": market.phone.variants[0].id, "quantity": 1}]}
    by_link |= {
        "first_name": "Ada",
        "email": "a@example.com",
        "in_person": True,
        "payment": "pay_link",
    }
    assert "not on sale" in market.staff.post("/api/admin/orders", json=by_link).text
    assert count(Order) == 1


def test_nobody_buys_their_own_listing(market):
    line = {"product_id": market.phone.id}
    assert Buyer(market.tunde.customer).client.post("/api/cart/add", json=line).status_code == 409
    as_guest = Buyer(email=market.tunde.customer.email).add(market.phone)
    assert "your own listing" in as_guest.try_checkout().text
    assert count(Order) == 0


@pytest.mark.parametrize(
    ("paid", "debt"),
    [
        ({"amount": naira(22_000)}, 21_000),
        ({"amount": naira(9000)}, 9000),
        ({"amount": naira(24_000)}, 21_000),
        ({"currency": "USD"}, 0),
    ],
)
def test_a_share_of_money_that_bought_nothing_is_a_debt(market, gateway, paid, debt):
    reference = market.cart(market.phone).start()
    gateway.transactions[reference].requested_amount = paid.get("amount", naira(23_000))
    gateway.pay(reference, **paid)
    post_webhook(gateway, reference)
    refunds = f"/api/admin/payments/{find_payment(reference).id}/refunds"
    data(market.staff.post(refunds, json={"request_key": "back"}), 201)
    assert balance(market.tunde) == -naira(debt)
    market.assert_agrees_with_gateway()


def test_late_money_clears_its_debt_if_staff_supply_the_order(market, gateway):
    reference = market.cart(market.phone).start()
    payment = find_payment(reference)
    change(payment.order, expires_at=clock.now() - timedelta(hours=1))
    change(market.tunde.customer, is_active=False)
    gateway.pay(reference)
    post_webhook(gateway, reference)
    assert ledger(market.tunde) == [("split", -21_000)]

    change(market.tunde.customer, is_active=True)
    data(market.staff.post(f"/api/admin/payments/{payment.id}/supply"))
    assert balance(market.tunde) == 0
    market.assert_agrees_with_gateway()


def test_paying_twice_earns_once(market, gateway):
    buyer = market.cart(market.phone)
    first = buyer.start()
    gateway.decline(first)
    buyer.verify(first)
    for reference in (buyer.start(), first):
        gateway.pay(reference)
        post_webhook(gateway, reference)
    assert (find_payment(first).problem, balance(market.tunde)) == ("duplicate", -naira(21_000))
    market.assert_agrees_with_gateway()


def test_staff_hear_when_paystack_refuses_a_subaccount(market, gateway):
    gateway.books.records.subaccounts[market.efe.subaccount_code].active = False
    assert refusal(market.cart().try_checkout()) == (503, "A seller cannot be paid")
    run_jobs()
    assert count(Notification, type=Topic.PAYMENT_NEEDS_ATTENTION) == 1
    assert ledger(market.tunde) == []


def test_a_sellers_bespoke_work_is_split_and_has_no_parcel(market, gateway):
    work = bespoke.Bespoke("deal:1", "Screen repair", naira(8000), "/account", market.tunde.id)
    reference = bespoke.pay(bespoke.order_for(make_customer(), work), to_pages).payment.reference
    gateway.pay(reference)
    post_webhook(gateway, reference)
    assert ledger(market.tunde) == [("sale", 8000), ("commission", -800), ("split", -7200)]
    assert not find_payment(reference).order.is_in_parcels
    market.assert_agrees_with_gateway()


def test_sellers_goods_are_not_the_stores_best_sellers_or_low_stock(market):
    market.buy(market.cap, make_listing(market.efe, "Last mat", naira(9000)).product)
    assert count(Notification, type=Topic.LOW_STOCK) == 0
    top = data(market.staff.get("/api/admin/dashboard"))["top_products"]
    assert [each["name"] for each in top] == ["Fila Cap"]
