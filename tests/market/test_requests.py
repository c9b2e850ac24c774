from datetime import timedelta

import pytest

from shop.catalog.categories import delete_category
from shop.core import clock
from shop.market.requests import alerts, limits, telling
from shop.market.requests.models import BuyRequest, Deal, Offer
from shop.market.sellers.models import SellerStatus
from shop.notices.models import Notice
from shop.staff.roles import Role
from tests.support.application import recorded_sql
from tests.support.bidding import NO_SHOW, WANTED, ask, offer, told
from tests.support.buying import count
from tests.support.factories import PASSWORD, change, make_category, make_customer, make_staff
from tests.support.mailbox import run_jobs
from tests.support.market import make_seller
from tests.support.racing import together
from tests.support.visitors import api_client, data, page_client


def found(client, **query):
    return [
        each["id"] for each in data(client.get("/api/requests", query_string=query))["requests"]
    ]


def offers(client, bidding):
    return [(it["id"], it["status"]) for it in data(client.get(f"{bidding.api}/offers"))["offers"]]


def code(response):
    return response.status_code, response.json["code"]


def test_a_request_is_posted_found_and_says_little_of_its_buyer(bidding):
    buyer, tunde = bidding.buyer, bidding.tunde
    shown = data(tunde.get(bidding.api))
    assert shown | WANTED | {"category": bidding.category.slug} == shown
    assert (shown["buyer"]["name"], shown["offer_count"]) == ("Ada O.", 2)
    for text in (
        tunde.get(bidding.api).text,
        page_client(bidding.seller.customer).get(f"/requests/{bidding.id}").text,
    ):
        assert "Obi" not in text
        assert bidding.customer.email not in text

    cases = make_category("Cases and Accessories", parent_id=bidding.category.id)
    unnamed = {"product_brand": "", "product_model": None, "condition_pref": None, "notes": ""}
    case = data(ask(buyer, category="Accessory", location_city="Ọ̀yọ́", **unnamed), 201)
    assert (case["category_id"], case["title"]) == (cases.id, cases.name)
    for query, expected in [
        ({"category_id": bidding.category.id}, [case["id"], bidding.id]),
        ({"category": cases.slug}, [case["id"]]),
        ({"location_city": "OYO"}, [case["id"]]),
        ({"search": "iphone 128"}, [bidding.id]),
        ({"condition_pref": "new"}, [case["id"]]),
        ({"price": 10001}, []),
        ({"status": "closed"}, []),
    ]:
        assert found(tunde, **query) == expected, query
    for wrong, field in [
        ({"category": "boats"}, "category"),
        ({"category": ""}, "category_id"),
        ({"budget_min": 0}, "budget_min"),
        ({"budget_max": 7999}, "budget_max"),
        ({"location_district": " "}, "location_district"),
    ]:
        assert field in ask(buyer, **wrong).json["errors"]
    again = page_client(bidding.customer).get(f"/requests/new?like={bidding.id}").text
    assert 'value="10000"' in again
    assert f'selected value="{bidding.category.id}"' in again
    assert 'selected value="like_new"' in again
    wrong_filter = page_client(bidding.customer).get("/requests?price=lots&search=x")
    assert (wrong_filter.status_code, 'value="lots"' in wrong_filter.text) == (400, True)
    delete_category(None, cases.id)
    assert data(buyer.get("/api/requests/my"))["requests"][0]["category"] is None


def test_requests_and_offers_have_limits(bidding, monkeypatch):
    buyer, tunde = bidding.buyer, bidding.tunde
    assert code(offer(tunde, bidding.id)) == (409, "offer_pending")
    latest = bidding.tundes
    for price, side in ((10001, "above"), (7999, "below")):
        data(tunde.delete(f"/api/offers/{latest}"))
        made = data(offer(tunde, bidding.id, price), 201)
        assert side in made["warning"]
        latest = made["id"]
    data(tunde.delete(f"/api/offers/{latest}"))
    assert code(offer(tunde, bidding.id)) == (409, "no_more_offers")
    monkeypatch.setattr(limits, "OFFERS_ON_A_REQUEST", 1)
    assert code(offer(api_client(make_seller().customer), bidding.id)) == (409, "request_full")

    assert together([lambda: ask(buyer)] * 5) == [201] * 4 + [429]
    monkeypatch.setattr(limits, "OFFERS_AN_HOUR", 3)
    assert code(offer(tunde, found(tunde)[0])) == (429, "offering_too_fast")
    later = clock.now() + timedelta(minutes=61)
    monkeypatch.setattr(clock, "now", lambda: later)
    monkeypatch.setattr(limits, "OPEN_REQUESTS", 5)
    buyer = api_client(bidding.customer)
    assert code(ask(buyer)) == (409, "too_many_open_requests")
    data(buyer.put(f"{bidding.api}/close"))
    data(ask(buyer), 201)


def test_each_step_belongs_to_one_person(bidding, client):
    people = {
        "guest": client,
        "moderator": api_client(make_staff(Role.MODERATOR)),
        "owner": api_client(make_staff()),
        "stranger": api_client(make_seller(status=SellerStatus.PENDING).customer),
        "efe": bidding.efe,
        "tunde": bidding.tunde,
        "buyer": bidding.buyer,
    }

    def refuse(method, path, *allowed, status=403, **body):
        for name in people.keys() - set(allowed):
            answer = people[name].open(path, method=method, json=body).status_code
            is_outsider = name in ("guest", "moderator", "owner")
            assert answer in ((401, 403) if is_outsider else (status,)), (path, name)

    refuse("GET", f"{bidding.api}/offers", "buyer", "tunde", "efe")
    refuse("PUT", f"{bidding.api}/close", "buyer")
    refuse("POST", f"/api/offers/{bidding.tundes}/accept", "buyer")
    refuse("DELETE", f"/api/offers/{bidding.tundes}", "tunde")
    refuse("POST", "/api/offers", "tunde", "efe", request_id=bidding.id, price=1)
    refuse("POST", "/api/request-alerts", "tunde", "efe")
    assert offers(bidding.buyer, bidding) == [
        (bidding.efes, "pending"),
        (bidding.tundes, "pending"),
    ]
    assert offers(bidding.efe, bidding) == [(bidding.efes, "pending")]
    efes_page = page_client(bidding.rival.customer).get(f"/requests/{bidding.id}").text
    assert "9,000" in efes_page
    assert "9,500" not in efes_page
    own = data(ask(bidding.tunde), 201)["id"]
    assert code(offer(bidding.tunde, own)) == (409, "own_request")

    deal = bidding.deal()
    refuse("GET", deal, "buyer", "tunde", status=404)
    for method, path in (
        ("PUT", f"{deal}/complete"),
        ("PUT", f"{deal}/cancel"),
        ("POST", f"{deal}/pay"),
        ("POST", "/api/ratings"),
    ):
        body = NO_SHOW | {"deal_id": bidding.deal_id, "rating": 5}
        refuse(method, path, "buyer", "tunde", status=404, **body)
        assert bidding.tunde.open(path, method=method, json=body).status_code == 403
    efe = page_client(bidding.rival.customer)
    for page in ("", "/complete", "/cancel"):
        assert efe.submit(f"/account/deals/{bidding.deal_id}{page}", NO_SHOW).status_code == 404
    assert people["moderator"].get("/api/admin/deals").status_code == 403
    assert count(Deal, status="accepted", order_id=None) == 1


def test_accepting_does_everything_or_nothing(bidding, monkeypatch):
    notices = count(Notice)
    with monkeypatch.context() as broken:
        broken.setattr(telling, "of_deal", lambda deal: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            bidding.accept()
    assert (count(Deal), count(Offer, status="pending"), count(Notice)) == (0, 2, notices)

    deal = data(bidding.tunde.get(bidding.deal()))
    assert (deal["offer"]["price"], deal["request"]["status"]) == (9500, "closed")
    assert offers(bidding.buyer, bidding) == [
        (bidding.efes, "rejected"),
        (bidding.tundes, "accepted"),
    ]
    assert told(bidding.seller.customer) == ["Your offer was accepted"]
    assert told(bidding.rival.customer) == ["The request has closed, and your offer was not chosen"]
    assert told(bidding.customer)[-1] == "You have a deal"
    assert code(bidding.tunde.delete(f"/api/offers/{bidding.tundes}")) == (409, "offer_not_pending")
    assert code(offer(bidding.efe, bidding.id)) == (409, "request_closed")
    for role, expected in (("seller", 1), ("buyer", 0)):
        assert len(data(bidding.tunde.get(f"/api/deals/my?role={role}"))["deals"]) == expected


@pytest.mark.parametrize("rival", ["accept", "withdraw", "close", "offer"])
def test_an_accept_in_a_race(bidding, rival):
    newcomer = api_client(make_seller().customer)
    move = {
        "accept": lambda: bidding.accept(bidding.efes),
        "withdraw": lambda: bidding.tunde.delete(f"/api/offers/{bidding.tundes}"),
        "close": lambda: bidding.buyer.put(f"{bidding.api}/close"),
        "offer": lambda: offer(newcomer, bidding.id),
    }[rival]
    for lap in range(3):
        if lap:
            bidding.start()
        statuses, here = together([bidding.accept, move]), {"request_id": bidding.id}
        assert statuses == [200, 409] or (rival, statuses) == ("offer", [200, 201])
        deals, is_open = count(Deal, **here), count(BuyRequest, id=bidding.id, status="active")
        assert count(Offer, status="accepted", **here) == deals
        assert count(Offer, status="pending", **here) == is_open
        assert deals + is_open == 1 or (rival, is_open) == ("close", 0)


def test_a_seller_who_offers_twice_at_once_has_one_offer(bidding):
    newcomer = api_client(make_seller().customer)
    assert together([lambda: offer(newcomer, bidding.id)] * 3) == [201, 409, 409]


def test_a_ban_takes_offers_and_requests_out_of_play(bidding):
    change(bidding.seller.customer, is_active=False)
    assert offers(bidding.buyer, bidding) == [(bidding.efes, "pending")]
    assert data(bidding.buyer.get(bidding.api))["offer_count"] == 1
    assert code(bidding.accept()) == (409, "offer_not_pending")

    change(bidding.customer, is_active=False)
    assert found(bidding.efe) == []
    assert bidding.efe.get(bidding.api).status_code == 404
    assert offer(api_client(make_seller().customer), bidding.id).status_code == 404
    assert (
        f"/requests/{bidding.id}"
        not in page_client(bidding.rival.customer).get("/sell/offers").text
    )
    assert data(bidding.efe.get("/api/seller-profiles/me/dashboard"))["pending_offers"] == 0
    change(bidding.customer, is_active=True)
    assert found(bidding.efe) == [bidding.id]


def test_alerts_tell_each_matching_seller_once(bidding, monkeypatch):
    monkeypatch.setattr(alerts, "SELLERS_AT_A_TIME", 1)
    monkeypatch.setattr(alerts, "NOTICES_A_DAY", 2)
    banned = make_seller().customer
    for client, wanted in [
        (bidding.tunde, {"category": "phones", "location_city": "cairo"}),
        (bidding.tunde, {"search": "iphone"}),
        (bidding.efe, {"search": "samsung"}),
        (api_client(banned), {}),
    ]:
        data(client.post("/api/request-alerts", json=wanted), 201)
    change(banned, is_active=False)

    def heard():
        run_jobs()
        return [len(told(it)) for it in (bidding.seller.customer, bidding.rival.customer, banned)]

    first = data(ask(bidding.buyer), 201)["id"]
    data(ask(bidding.tunde), 201)
    assert heard() == [1, 0, 0]
    alerts.announce(first)
    for _ in range(2):
        data(ask(bidding.buyer, product_brand="Samsung"), 201)
    assert heard() == [2, 2, 0]

    [alert] = data(bidding.efe.get("/api/request-alerts"))["alerts"]
    assert bidding.tunde.delete(f"/api/request-alerts/{alert['id']}").status_code == 404
    data(bidding.efe.delete(f"/api/request-alerts/{alert['id']}"))
    monkeypatch.setattr(alerts, "MOST_ALERTS", 2)
    assert code(bidding.tunde.post("/api/request-alerts")) == (409, "alerts_full")


def test_lists_take_a_fixed_number_of_statements(bidding):
    pages = page_client(bidding.seller.customer)

    def statements():
        with recorded_sql() as sql:
            for path in ("/api/requests?status=closed", "/api/offers/my", "/api/deals/my"):
                data(bidding.tunde.get(path))
            for path in ("/sell/offers", "/account/deals"):
                assert pages.get(path).status_code == 200
        return len(sql)

    bidding.deal()
    statements()  # Fills the caches.
    with_one = statements()
    bidding.buyer = api_client(make_customer())
    bidding.start()
    bidding.deal()
    assert statements() == with_one


def test_staff_remove_a_reported_request_and_either_party_reports_a_deal(bidding):
    moderator = api_client(make_staff(Role.MODERATOR))
    complaint = {"target_type": "request", "target_id": bidding.id, "reason": "prohibited"}
    report_id = data(bidding.efe.post("/api/reports", json=complaint), 201)["id"]
    verdict = {"action": "remove", "notes": "Not allowed"}
    data(moderator.put(f"/api/admin/reports/{report_id}/resolve", json=verdict))
    assert bidding.efe.get(bidding.api).status_code == 404
    assert data(bidding.buyer.get(bidding.api))["was_removed"]
    assert count(Offer, status="rejected") == 2

    bidding.start()
    bidding.deal()
    tunde_id = bidding.seller.customer_id
    complaint = {"reported_user_id": tunde_id, "deal_id": bidding.deal_id, "reason": "no_show"}
    assert bidding.efe.post("/api/reports", json=complaint).status_code == 404
    for reporter, accused_id in ((bidding.buyer, tunde_id), (bidding.tunde, bidding.customer.id)):
        report_id = data(reporter.post("/api/reports", json=complaint), 201)["id"]
        report = data(moderator.get(f"/api/admin/reports/{report_id}"))
        assert (report["target_type"], report["reported_user"]["id"]) == ("deal", accused_id)


def test_an_open_deal_keeps_an_account_and_closing_erases_the_words(bidding):
    def close(client):
        return client.post("/api/auth/account/close", json={"current_password": PASSWORD})

    deal = bidding.deal()
    assert close(bidding.buyer).status_code == close(bidding.tunde).status_code == 409
    data(bidding.buyer.put(f"{deal}/cancel", json=NO_SHOW))
    bidding.start()
    bought, sold = (
        data(each.get("/api/auth/account/data"))["other"] for each in (bidding.buyer, bidding.tunde)
    )
    assert bought["requests"][0]["budget_max"] == 10000
    assert bought["deals"][0]["cancel_description"] == "Waited an hour"
    assert [each["condition_notes"] for each in sold["offers"]] == ["One scratch"] * 2

    data(close(bidding.tunde))
    assert offers(bidding.buyer, bidding) == [(bidding.efes, "pending")]
    data(close(bidding.buyer))
    assert count(BuyRequest, status="closed", notes="", location_district="", folded_text="") == 2
    assert count(Offer, condition_notes="", is_pending=None) == 4
    assert count(Deal, cancel_reason="", cancel_description="") == 1
