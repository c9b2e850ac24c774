from datetime import timedelta
from functools import partial

import pytest
import time_machine
from sqlalchemy import select

from shop.core import clock
from shop.core.database import db
from shop.core.errors import Conflict
from shop.market.listings.endings import expire_listings
from shop.market.listings.finding import counts_by_status, find_listing
from shop.market.listings.models import BoostTier, ListingStatus
from shop.market.listings.review import approve_listing, deny_listing, remove_listing
from shop.market.settings import MarketSettings
from shop.notices.models import Kind, Notice
from shop.payments.ledger import find_payment
from tests.support.buying import Buyer, assert_books_balance
from tests.support.factories import change, make_customer, make_staff
from tests.support.fulfilling import Desk
from tests.support.listing import Stall, approve, found
from tests.support.market import make_listing, make_payable
from tests.support.racing import together
from tests.support.visitors import api_client, data


def told():
    query = select(Notice.title).filter_by(kind=Kind.LISTING_STATUS).order_by(Notice.id)
    return db.session.scalars(query).all()


def test_the_public_sees_only_the_version_that_staff_saw(client):
    stall = Stall()
    listing = stall.create(status="active", view_count=99)
    seen = stall.read(listing)
    assert (seen["status"], seen["view_count"], found(client)) == ("in_review", 0, [])
    assert client.get(f"/api/listings/{listing}").status_code == 404

    data(stall.upload(listing), 201)
    with pytest.raises(Conflict, match="has changed"):
        approve_listing(listing, seen["version"])
    approve(listing)
    assert (found(client), told()) == ([listing], ["Your listing “Used phone” is live"])

    assert stall.edit(listing, price=70_000, title="Used phone")["status"] == "active"
    for material in ({"title": "Phone"}, {"price_text": "Call"}, {"contact_phone": "08031234567"}):
        assert stall.edit(listing, **material)["status"] == "in_review"
        assert found(client) == []
        approve(listing)

    assert (stall.do("pause", listing), stall.do("resume", listing)) == ("paused", "active")
    assert stall.try_to("resume", listing).status_code == 409
    stall.do("mark-sold", listing)
    assert data(client.get(f"/api/listings/{listing}"))["status"] == "sold"
    stall.edit(listing, description="Something else altogether.")
    assert client.get(f"/listings/{listing}").status_code == 404
    assert stall.do("relist", listing) == "in_review"


def test_what_staff_refused_comes_back_only_through_review():
    stall = Stall()
    denied, removed = stall.create(), stall.publish()
    deny_listing(denied, "No photos")
    remove_listing(removed, "Stolen")
    MarketSettings.change(approve_listings_at_once=True)
    assert stall.read(stall.create())["status"] == "active"

    assert stall.read(denied)["denial_reason"] == "No photos"
    assert stall.try_to("resume", denied).status_code == 409
    assert (stall.do("archive", denied), stall.do("restore", denied)) == ("archived", "in_review")
    assert stall.do("restore", removed) == "in_review"
    assert (stall.do("pause", removed), stall.do("resume", removed)) == ("paused", "in_review")
    deny_listing(denied, "Still no photos")
    assert stall.edit(denied, title="Mended")["status"] == "in_review"


def test_a_listing_expires_by_itself_and_is_renewed(client):
    stall = Stall()
    listing = make_listing(stall.seller, expires_at=clock.now() - timedelta(seconds=1)).id
    assert (found(client), stall.read(listing)["status"]) == ([], "expired")
    expire_listings()
    expire_listings()
    assert told() == ["Your listing “Used phone” has expired. Renew it?"]
    assert (stall.do("renew", listing), found(client)) == ("active", [listing])
    published = find_listing(listing).published_at
    stall.do("renew", listing)
    assert find_listing(listing).published_at == published


def test_the_limit_holds_when_every_way_in_is_tried_at_once():
    MarketSettings.change(approve_listings_at_once=True)
    stall = Stall(own_listing_limit=2)
    ways = {"resume": "paused", "renew": "expired", "restore": "archived", "relist": "sold"}
    requests = [stall.try_create, stall.try_create] + [
        partial(stall.try_to, step, make_listing(stall.seller, status=ListingStatus(status)).id)
        for step, status in ways.items()
    ]
    assert together(requests)[2:] == [409] * 4
    assert counts_by_status(stall.seller)[ListingStatus.ACTIVE] == 2
    assert stall.try_create().json["code"] == "listing_limit_reached"


def test_approvals_at_once_respect_a_limit_that_was_lowered():
    stall, staff = Stall(), api_client(make_staff())
    waiting = [stall.create() for _ in range(3)]
    change(stall.seller, own_listing_limit=1)
    approvals = [
        partial(staff.put, f"/api/admin/listings/{each}/approve", json={"version": 1})
        for each in waiting
    ]
    assert together(approvals) == [200, 409, 409]


def test_sales_are_never_undone_by_an_edit_and_a_cancelled_one_is_offered_again(gateway):
    stall = Stall(own_listing_limit=1)
    make_payable(stall.seller, gateway)
    listing = stall.publish(quantity=3)
    product, buyer = find_listing(listing).product, Buyer(make_customer())
    first = buyer.add(product).pay(gateway)
    assert stall.try_edit(listing, quantity=3).status_code == 400
    assert stall.edit(listing, quantity=3, previous_quantity=3)["quantity"] == 2
    assert stall.edit(listing, quantity=2, previous_quantity=3)["quantity"] == 1

    reference = buyer.add(product).start()
    assert "paying" in stall.try_edit(listing, quantity=0, previous_quantity=1).json["detail"]
    gateway.pay(reference)
    data(buyer.verify(reference))
    assert stall.read(listing)["status"] == "sold"
    Desk().do("cancel", first)
    assert stall.read(listing)["status"] == "active"

    last = buyer.add(product).pay(gateway)
    stall.create()  # Takes its place under the limit.
    Desk().do("cancel", last)
    assert (stall.read(listing)["status"], stall.read(listing)["quantity"]) == ("paused", 1)
    assert "Resume" in told()[-1]
    assert_books_balance()


def test_what_is_marked_sold_is_not_bought_by_a_late_payment(gateway):
    stall = Stall()
    make_payable(stall.seller, gateway)
    listing, buyer = stall.publish(quantity=2), Buyer(make_customer())
    reference = buyer.add(find_listing(listing).product).start()
    assert "paying" in stall.try_to("mark-sold", listing).json["detail"]
    with time_machine.travel(clock.now() + timedelta(hours=1)):
        assert data(stall.try_to("mark-sold", listing))["quantity"] == 0
        gateway.pay(reference)
        buyer.verify(reference)
        assert find_payment(reference).has_open_problem
        assert data(stall.api.get("/api/sales"))["sales"] == []
        assert data(stall.try_to("relist", listing))["quantity"] == 1
    assert_books_balance()


def test_going_live_again_never_cuts_a_term_that_a_boost_made_longer():
    stall, far = Stall(), clock.now() + timedelta(days=80)
    renewed = make_listing(stall.seller, expires_at=far)
    paid_in_review = find_listing(stall.create())
    change(paid_in_review, boost_tier=BoostTier.GOLD, boosted_until=far)
    stall.do("renew", renewed.id)
    approve(paid_in_review.id)
    assert {find_listing(each.id).expires_at for each in (renewed, paid_in_review)} == {far}


def test_photos_are_large_enough_ordered_and_few(monkeypatch):
    monkeypatch.setattr("shop.market.listings.photo_files.MAX_PHOTOS", 2)
    stall = Stall()
    listing = stall.create()
    path = f"/api/listings/{listing}/images"
    assert "too small" in stall.upload(listing, (399, 300)).json["errors"]["file"]
    uploads = [partial(stall.upload, listing, colour=each) for each in ("red", "green", "blue")]
    assert together(uploads) == [201, 201, 400]
    approve(listing)

    ids = [image["id"] for image in data(stall.api.get(path))["images"]][::-1]
    reordered = data(stall.api.put(f"{path}/order", json={"ids": ids}))["images"]
    assert ([each["id"] for each in reordered], stall.read(listing)["status"]) == (ids, "active")
    data(stall.api.delete(f"{path}/{ids[0]}"))
    after = stall.read(listing)
    assert ([each["id"] for each in after["images"]], after["status"]) == (ids[1:], "in_review")
