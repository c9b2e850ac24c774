from datetime import timedelta

import pytest
import time_machine

from shop.core import clock
from shop.core.database import db
from shop.demo.market_boosts import seed_boost_plans
from shop.market.listings.models import ListingStatus
from shop.orders.models import Order
from shop.pricing.tax import TaxSettings
from shop.staff.roles import Role
from tests.support.application import refresh
from tests.support.buying import assert_books_balance, post_webhook
from tests.support.factories import change, make_customer, make_staff, naira
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_seller
from tests.support.racing import together
from tests.support.refunding import ask_refund
from tests.support.visitors import api_client, data, page_client


@pytest.fixture
def listing():
    seed_boost_plans()
    return make_listing(make_seller(), expires_at=clock.now() + timedelta(days=2))


def start(listing, tier, **more):
    client = api_client(listing.seller.customer)
    return client.post(f"/api/listings/{listing.id}/boosts", json={"tier": tier} | more)


def pay(gateway, started):
    gateway.pay(reference := started["transaction_reference"])
    post_webhook(gateway, reference)
    run_jobs()
    return db.session.get(Order, started["order_id"])


def history(listing):
    boosts = data(api_client(listing.seller.customer).get("/api/boosts"))["boosts"]
    return [(each["tier"], each["status"], each["amount"]) for each in boosts]


def tier_after(listing, **time):
    with time_machine.travel(clock.now() + timedelta(**time)):
        run_jobs()
        return listing.boost


def test_a_boost_is_paid_for_once_and_ends_by_itself(app, gateway, listing, mailbox):
    started = data(start(listing, "silver"), 201)
    assert data(start(listing, "silver"), 201) == started
    assert (started["amount"], listing.boost, history(listing)) == (2500, None, [])

    gateway.pay(reference := started["transaction_reference"])
    seller = listing.seller.customer
    clients = [api_client(seller) for _ in range(4)]
    together([lambda c=c: c.post(f"/api/verify-payment/{reference}") for c in clients])
    refresh()
    assert history(listing) == [("silver", "running", 2500)]
    assert listing.expires_at == listing.boosted_until
    assert sum("Your boost" in mail.subject for mail in mailbox.to(seller.email)) == 1
    assert "Promoted" in app.test_client().get("/listings").text
    assert not gateway.transactions[reference].split
    assert_books_balance()
    assert tier_after(listing, days=6, hours=23) == "silver"
    assert tier_after(listing, days=7, minutes=1) is None


def test_a_higher_tier_goes_first_and_the_lower_keeps_its_days(gateway, listing):
    pay(gateway, data(start(listing, "bronze"), 201))
    with time_machine.travel(clock.now() + timedelta(days=1)):
        pay(gateway, data(start(listing, "gold"), 201))
        assert history(listing) == [("gold", "running", 6000), ("bronze", "waiting", 1000)]
    assert tier_after(listing, days=14, hours=23) == "gold"
    assert tier_after(listing, days=15, minutes=1) == "bronze"
    assert tier_after(listing, days=16, hours=23) == "bronze"
    assert tier_after(listing, days=17, minutes=1) is None


def test_a_full_refund_ends_it_and_staff_hear_of_one_paid_too_late(gateway, listing):
    staff = api_client(make_staff())
    gold = pay(gateway, data(start(listing, "gold"), 201))
    late = data(start(listing, "bronze"), 201)
    change(listing, status=ListingStatus.SOLD)
    pay(gateway, late)
    owner = api_client(make_staff())
    for name, own in (("seller_id", listing.seller_id), ("listing_id", listing.id)):
        found = [data(owner.get(f"/api/admin/boosts?{name}={n}"))["boosts"] for n in (own, own + 1)]
        assert [len(each) for each in found] == [2, 0]
    assert "no longer shown" in staff.get("/api/admin/notifications").text
    data(ask_refund(staff, gold, {0: 1}), 201)
    run_jobs()
    assert history(listing) == [("bronze", "running", 1000), ("gold", "refunded", 6000)]
    assert listing.boost == "bronze"
    assert_books_balance()


def test_a_boost_follows_the_tax_of_the_day_and_a_closed_marketplace(gateway, listing, configure):
    data(start(listing, "bronze"), 201)
    TaxSettings.change(enabled=True, rate=750, included=False)
    started = data(start(listing, "bronze"), 201)
    assert started["amount"] == 1075
    configure(marketplace=False)
    pay(gateway, started)
    assert "no longer shown" in api_client(make_staff()).get("/api/admin/notifications").text


def test_refusals_order_nothing(gateway, listing, client):
    path = f"/api/listings/{listing.id}/boosts"
    strangers = [
        (client, 401),
        (api_client(make_customer()), 403),
        (api_client(make_seller().customer), 404),
        (api_client(make_staff(Role.MODERATOR)), 401),
        (api_client(make_staff()), 401),
    ]
    for stranger, status in strangers:
        assert stranger.post(path, json={"tier": "gold"}).status_code == status
        assert stranger.get(path).status_code == status
    assert start(listing, "gold", expected_price=5000).json["code"] == "price_changed"
    withdrawn = {"tier": "gold", "gold-price": "", "gold-days": "14"}
    assert page_client(make_staff()).submit("/admin/market/boosts", withdrawn).status_code == 303
    assert [each["tier"] for each in data(client.get("/api/boosts/plans"))] == ["bronze", "silver"]
    assert "tier" in start(listing, "gold").json["errors"]
    change(listing, status=ListingStatus.PAUSED)
    assert start(listing, "bronze").json["code"] == "listing_not_active"
    assert db.session.query(Order).count() == 0


def test_the_page_leads_to_the_gateway_at_the_price_it_showed(gateway, listing):
    browser, path = page_client(listing.seller.customer), f"/sell/listings/{listing.id}/boost"
    assert browser.submit(path, {"tier": "gold", "gold_price": "5"}).status_code == 409
    response = browser.submit(path, {"tier": "gold", "gold_price": "6000"})
    [charge] = gateway.transactions.values()
    assert (response.status_code, charge.amount) == (303, naira(6000))
