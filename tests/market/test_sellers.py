from datetime import timedelta

import pytest
from sqlalchemy import select

from shop.core import clock
from shop.core.database import db
from shop.market.listings.models import ListingStatus
from shop.market.sellers.models import Seller
from shop.market.settings import MarketSettings
from shop.notices.models import Notice
from shop.notifications.models import Notification
from shop.shoppers.models import Favorite
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.application import refresh
from tests.support.buying import count
from tests.support.factories import make_customer, make_staff, saved
from tests.support.market import make_listing, make_seller
from tests.support.racing import together
from tests.support.visitors import api_client, data, page_client

PROFILES, ADMIN = "/api/seller-profiles", "/api/admin/seller-profiles"
APPLICATION = {"business_name": "Ada Beads", "kind": "business", "location_district": "Yaba"}


@pytest.fixture
def moderator():
    return api_client(make_staff(Role.MODERATOR))


def column(attribute):
    refresh()
    return db.session.scalars(select(attribute).order_by(attribute.class_.id)).all()


def waiting(moderator):
    return [each["id"] for each in data(moderator.get(f"{ADMIN}/pending"))["profiles"]]


def test_an_applicant_is_rejected_mends_it_and_is_approved(client, moderator):
    ada = api_client(make_customer())
    assert ada.get(f"{PROFILES}/me").status_code == 404
    assert client.post(PROFILES, json=APPLICATION).status_code == 401
    for name in ("", "O.J.A", "***"):
        assert "business_name" in ada.post(PROFILES, json={"business_name": name}).json["errors"]
    profile = data(ada.post(PROFILES, json=APPLICATION | {"status": "approved"}), 201)
    public, admin = f"{PROFILES}/{profile['id']}", f"{ADMIN}/{profile['id']}"
    assert (profile["status"], client.get(public).status_code) == ("pending", 404)
    assert ada.put(f"{admin}/approve").status_code == 401
    assert moderator.put(f"{admin}/reject").json["errors"] == {"reason": "This is required."}

    data(moderator.put(f"{admin}/reject", json={"reason": "Say what you sell."}))
    assert data(ada.get(f"{PROFILES}/me"))["rejection_reason"] == "Say what you sell."
    later = data(api_client(make_customer()).post(PROFILES, json=APPLICATION), 201)
    MarketSettings.change(approve_sellers_at_once=True)
    data(ada.post(PROFILES, json=APPLICATION | {"bio": "Beads"}), 201)
    assert waiting(moderator) == [later["id"], profile["id"]]

    read = {"revision": data(moderator.get(admin))["revision"]}
    data(ada.patch(f"{PROFILES}/me", json={"bio": "Coral beads"}))
    assert moderator.put(f"{admin}/approve", json=read).json["code"] == "changed_since_read"
    assert data(moderator.put(f"{admin}/approve"))["approved_at"]
    shown = data(client.get(public))
    assert (shown["bio"], shown["rating_avg"], "status" in shown) == ("Coral beads", None, False)
    assert column(AuditEntry.action) == ["seller.rejected", "seller.approved"]
    assert column(Notice.body) == ["Say what you sell.", ""]
    assert column(Notification.message) == ["Ada Beads has applied to sell"] * 3

    newcomer = api_client(make_customer()).post(PROFILES, json=APPLICATION)
    assert data(newcomer, 201)["status"] == "approved"


def test_simultaneous_applications_and_decisions_each_count_once(moderator):
    customer = make_customer()
    clients = [api_client(customer) for _ in range(4)]
    applying = [lambda each=each: each.post(PROFILES, json=APPLICATION) for each in clients]
    assert together(applying) == [201, 409, 409, 409]

    path, other = f"{ADMIN}/{column(Seller.id)[0]}", api_client(make_staff(Role.MODERATOR))
    deciding = [
        lambda: moderator.put(f"{path}/approve"),
        lambda: other.put(f"{path}/reject", json={"reason": "No."}),
    ]
    assert together(deciding) == [200, 409]
    assert (count(Seller), count(AuditEntry), count(Notice)) == (1, 1, 1)


def test_a_new_name_waits_for_staff_while_the_seller_trades(client, moderator):
    seller = make_seller()
    tunde, public = api_client(seller.customer), f"{PROFILES}/{seller.id}"

    def rename(name):
        data(tunde.patch(f"{PROFILES}/me", json={"business_name": name}))
        return data(client.get(public))["business_name"], waiting(moderator)

    assert rename("TUNDE Phones") == ("TUNDE Phones", [])
    assert rename("Apple Nigeria") == ("TUNDE Phones", [seller.id])
    assert rename("Tunde Phones") == ("Tunde Phones", [])
    rename("Apple Nigeria")
    rejected = data(moderator.put(f"{ADMIN}/{seller.id}/reject", json={"reason": "Not yours."}))
    assert (rejected["status"], rejected["business_name"]) == ("approved", "Tunde Phones")
    rename("Túndé Gadgets")
    data(moderator.put(f"{ADMIN}/{seller.id}/approve"))
    assert data(moderator.get(ADMIN, query_string={"q": "tunde gad"}))["pagination"]["total"] == 1
    assert data(client.get(public))["business_name"] == "Túndé Gadgets"


def test_staff_set_the_terms_and_a_sellers_own_limit(moderator):
    owner, seller = api_client(make_staff()), make_seller()
    terms, limit = "/api/admin/market/settings", f"{ADMIN}/{seller.id}/listing-limit"
    assert moderator.patch(terms, json={"commission_percent": 0}).status_code == 403
    for bad in (-1, 90.01, 7.555, "₦5", None):
        assert owner.patch(terms, json={"commission_percent": bad}).status_code == 400
    changed = data(owner.patch(terms, json={"commission_percent": 7.5, "listing_limit": 4}))
    assert (changed["commission_percent"], changed["listing_days"]) == (7.5, 30)
    assert column(AuditEntry.after) == [{"commission": "7.5%", "listing_limit": 4}]
    assert data(owner.patch(terms, json={"commission_percent": "0%"}))["commission_percent"] == 0

    assert moderator.patch(limit, json={}).status_code == 400
    for given, limited_to in ((25, 25), (0, 0), (None, 4)):
        answer = data(moderator.patch(limit, json={"listing_limit": given}))
        assert answer["listing_limit"] == limited_to


def test_the_pages_take_a_customer_from_applying_to_editing_their_profile(client):
    ada, staff = page_client(make_customer()), page_client(make_staff())
    assert "We keep 10% of each sale" in client.get("/sell").text
    assert client.submit("/sell", APPLICATION).location.startswith("/account/sign-in")
    refused = ada.submit("/sell", APPLICATION | {"business_name": "", "bio": "<b>Beads"})
    assert (refused.status_code, "&lt;b&gt;Beads" in refused.text) == (400, True)
    assert (
        "We have your application" in ada.submit("/sell", APPLICATION, follow_redirects=True).text
    )
    assert ada.submit("/sell/profile", APPLICATION).status_code == 403

    seller_id = column(Seller.id)[0]
    assert "Ada Beads" in staff.get("/admin/market/sellers").text
    staff.submit(f"/admin/market/sellers/{seller_id}/reject", {"reason": "Where are you?"})
    assert "Where are you?" in ada.get("/sell").text
    ada.submit("/sell", APPLICATION | {"location_city": "Lagos"})
    staff.submit(f"/admin/market/sellers/{seller_id}/approve", {"revision": 2})
    assert "Dashboard" in ada.get("/sell").text
    ada.submit("/sell/profile", APPLICATION | {"business_name": "Ada Coral", "bio": "<b>Beads"})
    assert 'value="Ada Coral"' in ada.get("/sell/profile").text
    shown = client.get(f"/sellers/{seller_id}").text
    assert ("Ada Coral" in shown, "&lt;b&gt;Beads" in shown) == (False, True)

    terms = {"commission_percent": "12.5", "listing_limit": "3", "listing_days": "7"}
    staff.submit("/admin/market/settings", terms)
    assert 'value="12.5"' in staff.get("/admin/market/settings").text


def test_the_dashboard_counts_and_says_what_to_do_next(client):
    seller = make_seller(own_listing_limit=3, rating_count=2, rating_sum=9)
    tunde, path = api_client(seller.customer), f"{PROFILES}/me/dashboard"

    def steps():
        return [step["code"] for step in data(tunde.get(path))["next_steps"]]

    assert steps() == ["add_listing", "add_bank_account", "describe_yourself"]
    phone = make_listing(seller, expires_at=clock.now() + timedelta(days=1), view_count=7)
    for state in (ListingStatus.IN_REVIEW, ListingStatus.DENIED):
        make_listing(seller, "Unseen radio", status=state)
    make_listing(seller, "Unseen radio", expires_at=clock.now(), view_count=5)
    make_listing(make_seller("Another"), view_count=100)
    buyer = api_client(make_customer())
    saved(Favorite(customer_id=make_customer().id, product_id=phone.product_id))
    data(buyer.post("/api/conversations", json={"listing_id": phone.id, "message_text": "Hi"}), 201)

    now = data(tunde.get(path))
    states = {state: n for state, n in now["listings"].items() if n}
    assert states == {"active": 1, "in_review": 1, "denied": 1, "expired": 1}
    assert (now["listings_left"], now["views"], now["favorites"]) == (1, 12, 1)
    assert steps()[:4] == ["read_messages", "correct_listings", "renew_expiring", "renew_expired"]
    assert (client.get(path).status_code, buyer.get(path).status_code) == (401, 403)
    assert data(tunde.get("/api/users/me"))["seller_profile"]["rating_avg"] == 4.5
    shown = client.get(seller.path).text
    assert ("Used phone" in shown, "Unseen radio" in shown) == (True, False)


def test_a_sale_heads_the_dashboard(market):
    market.buy(market.phone)
    now = data(api_client(market.tunde.customer).get(f"{PROFILES}/me/dashboard"))
    assert (now["sales_to_send"], now["next_steps"][0]["text"]) == (1, "Send 1 order")
    assert now["earnings"] == {"earned": 21_000, "paid": 21_000, "balance": 0}
    assert "₦21,000" in page_client(market.tunde.customer).get("/sell").text
