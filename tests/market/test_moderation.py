import re
from datetime import timedelta
from functools import partial

import pytest
from sqlalchemy import select

from shop.catalog.models import ProductImage
from shop.core import clock
from shop.core.database import db
from shop.market.listings.models import ListingStatus
from shop.market.moderation.models import Complaint, Decision
from shop.media.images import store_image
from shop.notices.models import Notice
from shop.notifications.models import Notification
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.application import recorded_sql, refresh
from tests.support.buying import count
from tests.support.factories import PASSWORD, change, make_customer, make_product, make_staff
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_seller
from tests.support.photos import photo
from tests.support.racing import together
from tests.support.sms import NUMBER, make_phone_customer
from tests.support.visitors import api_client, data, page_client

REPORTS = "/api/admin/reports"
WHY = {"reason": "Asked for deposits."}


@pytest.fixture
def moderator():
    return api_client(make_staff(Role.MODERATOR))


@pytest.fixture
def listing():
    return make_listing(make_seller())


def report(reporter, kind, target_id, reason="scam", **more):
    body = {"target_type": kind, "target_id": target_id, "reason": reason} | more
    return reporter.post("/api/reports", json=body)


def reported(kind, target_id, reason="scam", by=None, **more):
    reporter = by or api_client(make_customer())
    return data(report(reporter, kind, target_id, reason, **more), 201)["id"]


def resolve(staff, report_id, action, **more):
    body = {"action": action, "notes": "Zainab is right."} | more
    return staff.put(f"{REPORTS}/{report_id}/resolve", json=body)


def history(staff, customer):
    decisions = data(staff.get(f"/api/admin/people/{customer.id}/history"))["decisions"]
    return [(each["action"], each["reason"]) for each in reversed(decisions)]


def found(staff, **query):
    return [each["id"] for each in data(staff.get(REPORTS, query_string=query))["reports"]]


def ask_about(listing, buyer, text):
    """Gives the message's id."""
    enquiry = {"listing_id": listing.id, "message_text": text}
    thread = data(buyer.post("/api/conversations", json=enquiry), 201)
    return data(buyer.get(f"/api/conversations/{thread['id']}/messages"))["messages"][-1]["id"]


def test_only_what_the_reporter_can_see_is_reported(client, listing):
    customer, seller = make_customer(), listing.seller
    buyer, stranger, tunde = map(api_client, (customer, make_customer(), seller.customer))
    unseen = make_listing(seller, status=ListingStatus.IN_REVIEW)
    assert report(tunde, "user", customer.id).status_code == 404
    message_id = ask_about(listing, buyer, "Pay my cousin instead")

    refused = [
        report(client, "listing", listing.id),
        report(buyer, "listing", unseen.id),
        report(stranger, "message", message_id),
        report(buyer, "message", message_id),
        report(stranger, "user", customer.id),
        report(tunde, "listing", listing.id),
        report(buyer, "listing", listing.id, "other"),
        report(buyer, "listing", None),
    ]
    assert [each.status_code for each in refused] == [401, 404, 404, 404, 404, 409, 400, 400]
    assert count(Complaint) == 0

    reported("message", message_id, by=tunde)
    reported("user", customer.id, by=tunde)
    short = {"reported_user_id": seller.customer_id, "reason": "no_show", "status": "resolved"}
    made = data(buyer.post("/api/reports", json=short), 201)
    assert (made["target_type"], made["status"]) == ("user", "pending")
    assert data(buyer.get("/api/reports"))["reports"] == [made]
    told = db.session.scalars(select(Notification.message).order_by(Notification.id)).all()
    assert told[-1] == "Person reported: Did not turn up"


def test_a_reporter_has_one_open_report_of_a_thing_and_ten_an_hour(listing, moderator):
    customer = make_customer()
    clients = [api_client(customer) for _ in range(3)]
    sending = [partial(report, each, "listing", listing.id) for each in clients]
    assert together(sending) == [201, 409, 409]
    for _ in range(9):
        data(resolve(moderator, found(moderator, status="pending")[0], "dismiss"))
        reported("listing", listing.id, by=clients[0])
    refused = report(clients[0], "seller", listing.seller_id)
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 3000) == (429, True)
    refresh()
    change(db.session.scalar(select(Complaint)), created_at=clock.now() - timedelta(hours=1))
    reported("seller", listing.seller_id, by=clients[0])


def test_evidence_outlives_an_edit_and_the_reporter_stays_unknown(
    client, listing, moderator, mailbox
):
    person, zainab = listing.seller.customer, make_customer(name="Zainab")
    first = reported("listing", listing.id, by=api_client(zainab), description="I am Zainab.")
    alike, unlike = reported("listing", listing.id), reported("listing", listing.id, "spam")
    apart = reported("seller", listing.seller_id)
    change(listing.product, name="Innocent")
    assert data(moderator.get(f"{REPORTS}/{first}"))["snapshot"]["title"] == "Used phone"
    assert found(moderator, reporter_id=zainab.id) == [first]
    assert found(moderator, target_type="listing", target_id=listing.id) == [unlike, alike, first]

    assert resolve(moderator, first, "warn", notes=" ").status_code == 400
    assert resolve(api_client(person), first, "dismiss").status_code == 401
    assert resolve(moderator, apart, "remove").json["code"] == "cannot_remove"
    data(resolve(moderator, first, "warn"))
    assert found(moderator, status="pending") == [unlike, apart]
    data(resolve(moderator, unlike, "remove", message="Post it once."))
    assert "No listings" in client.get(listing.seller.path).text
    assert history(moderator, person) == [
        ("customer.warned", "Reason: Scam or fraud"),
        ("report.upheld", "Zainab is right."),
        ("listing.removed", "Post it once."),
        ("report.upheld", "Zainab is right."),
    ]
    tunde = api_client(person)
    heard = [tunde.get(path).text for path in ("/api/notifications", "/api/auth/account/data")]
    heard.append("".join(mail.text for mail in mailbox.to(person.email)))
    assert [("Post it once." in text, "Zainab" in text) for text in heard] == [(True, False)] * 3
    assert "We have acted on it" in mailbox.last(zainab.email).text


def test_a_reported_photo_is_kept_until_its_owner_has_gone(client, listing, moderator):
    url = store_image(photo()).url
    change(listing.product, images=[ProductImage(url=url)])
    report_id = reported("listing", listing.id)
    closing = {"current_password": PASSWORD}
    data(api_client(listing.seller.customer).post("/api/auth/account/close", json=closing))
    run_jobs()
    with client.get(url) as kept:
        assert kept.status_code == 200
    data(resolve(moderator, report_id, "dismiss"))
    run_jobs()
    assert client.get(url).status_code == 404


def test_reported_messages_and_reviews_are_removed(client, listing, moderator):
    customer, product = make_customer(), make_product()
    buyer, tunde = api_client(customer), api_client(listing.seller.customer)
    reviews = f"/api/products/{product.id}/reviews"
    review = data(buyer.post(reviews, json={"rating": 1, "comment": "Fools"}), 201)
    assert (
        f"target_type=review&amp;target_id={review['id']}"
        in client.get(f"/products/{product.slug}").text
    )
    message_id = ask_about(listing, buyer, "Fool")

    data(resolve(moderator, reported("review", review["id"], "rude"), "remove"))
    banned = data(resolve(moderator, reported("message", message_id, "rude", by=tunde), "ban"))
    assert (banned["snapshot"]["text"], banned["reported_user"]["is_active"]) == ("Fool", False)
    assert data(client.get(reviews))["reviews"] == []
    assert "Fool" not in tunde.get("/api/conversations/my").text
    assert report(tunde, "review", review["id"]).status_code == 404
    acts = [act for act, _reason in history(moderator, customer) if act != "report.upheld"]
    assert acts == ["review.hidden", "customer.blocked", "message.hidden"]


def test_a_ban_and_the_stores_block_are_one_thing(client, listing, moderator, mailbox):
    person, owner = listing.seller.customer, api_client(make_staff())
    path, block = f"/api/admin/people/{person.id}", f"/api/admin/customers/{person.id}"
    tunde, browser = api_client(person), page_client(person)
    assert moderator.put(f"{path}/ban").status_code == 400

    data(moderator.put(f"{path}/ban", json=WHY))
    assert (tunde.get("/api/reports").status_code, browser.get("/account").status_code) == (
        401,
        303,
    )
    assert client.get(listing.seller.path).status_code == 404
    assert report(api_client(make_customer()), "listing", listing.id).status_code == 404
    assert data(owner.get(block))["is_active"] is False
    assert WHY["reason"] in mailbox.last(person.email).text

    data(owner.patch(block, json={"is_active": True}))
    assert "Used phone" in client.get(listing.seller.path).text
    assert moderator.put(f"{path}/lift-ban", json=WHY).status_code == 409
    data(owner.patch(block, json={"is_active": False, "reason": "Again."}))
    data(moderator.put(f"{path}/lift-ban", json={"reason": "Appeal allowed."}))
    reasons = [WHY["reason"], "", "Again.", "Appeal allowed."]
    assert [reason for _act, reason in history(moderator, person)] == reasons
    entries = db.session.scalars(select(AuditEntry.after).order_by(AuditEntry.id))
    assert [after.get("reason", "") for after in entries] == reasons


def test_someone_without_an_email_is_texted_of_a_ban(listing, moderator, texts, configure):
    person = f"/api/admin/people/{make_phone_customer().id}"
    change(listing.seller.customer, phone_number="+2348037654321")
    data(moderator.put(f"/api/admin/people/{listing.seller.customer_id}/ban", json=WHY))
    for step in ("warn", "ban", "lift-ban"):
        data(moderator.put(f"{person}/{step}", json=WHY))
    assert sorted((each["to"], each["text"].partition(": ")[2]) for each in texts.all()) == [
        (NUMBER, "You can use your account again. Asked for deposits."),
        (NUMBER, "Your account has been banned. Asked for deposits."),
    ]
    configure(sms_per_day=2)  # A ban does not wait for a text.
    assert data(moderator.put(f"{person}/ban", json=WHY))["user"]["is_active"] is False
    assert len(texts.all()) == 2


def test_two_moderators_at_once_make_one_decision(listing, moderator):
    other, person = api_client(make_staff(Role.MODERATOR)), listing.seller.customer
    reports = [reported("listing", listing.id) for _ in range(2)]
    waiting = make_listing(listing.seller, status=ListingStatus.IN_REVIEW)
    review, people = f"/api/admin/listings/{waiting.id}", f"/api/admin/people/{person.id}"
    removal, read = {"action": "remove", "notes": "Scam."}, {"version": waiting.version}

    for one, two, body in (
        (f"{people}/warn", f"{people}/warn", WHY),
        (*(f"{REPORTS}/{each}/resolve" for each in reports), removal),
        (f"{review}/approve", f"{review}/deny", WHY | read),
        (f"{people}/ban", f"{people}/ban", WHY),
    ):
        pair = [partial(moderator.put, one, json=body), partial(other.put, two, json=body)]
        assert together(pair) == [200, 409], one
    assert (count(Decision), count(AuditEntry)) == (5, 5)


def test_a_moderator_works_through_the_queues_on_the_pages(listing):
    staff, buyer = page_client(make_staff(Role.MODERATOR)), page_client(make_customer())
    form = f"/report?target_type=listing&target_id={listing.id}"
    assert buyer.submit(form, {"reason": "other"}).status_code == 400
    assert buyer.submit(form, {"reason": "scam", "description": "<b>"}).location == listing.path
    assert "already reported" in buyer.get(form).text
    assert staff.get("/admin/market").location == "/admin/market/reports"

    def queue_up(title, minutes_ago):
        reported("seller", (seller := make_seller(title)).id)
        when = clock.now() - timedelta(minutes=minutes_ago)
        return make_listing(seller, title, status=ListingStatus.IN_REVIEW, submitted_at=when)

    def statements():
        with recorded_sql() as sql:
            for queue in ("listings", "reports", "sellers/all", "listings/all"):
                assert staff.get(f"/admin/market/{queue}").status_code == 200
        return len(sql)

    newer = queue_up("Radio", 1)
    few, older = statements(), queue_up("Kettle", 2)
    assert statements() == few
    to_do = re.findall(r"<strong>(\d+)</strong> <span>(.+?)<", staff.get("/admin").text)
    assert to_do == [("2", "Listings to check"), ("3", "Reports to answer")]
    text = staff.get("/admin/market", follow_redirects=True).text
    assert "Listings (2)" in text
    assert text.index("Kettle") < text.index("Radio")
    staff.submit(f"/admin/market/listings/{older.id}/approve", {"version": older.version})
    staff.submit(f"/admin/market/listings/{newer.id}/deny", WHY)
    first = db.session.scalar(select(Complaint.id).filter_by(target_type="listing"))
    assert "&lt;b&gt;" in staff.get(f"/admin/market/reports/{first}").text
    staff.submit(f"/admin/market/reports/{first}/resolve", {"action": "ban", "notes": "Seen it."})
    person = staff.get(f"/admin/market/people/{listing.seller.customer_id}").text
    assert ("Seen it." in person, "Lift the ban" in person) == (True, True)
    refresh()
    assert [each.status for each in (older, newer, listing)] == ["active", "denied", "archived"]


def test_strangers_and_staff_cannot_act_as_the_customer(client, listing):
    seller, me = listing.seller, "/api/seller-profiles/me"
    body = {"business_name": "Mine", "reported_user_id": seller.customer_id, "reason": "scam"}
    routes = [("GET", me), ("PATCH", me), ("GET", f"{me}/dashboard")]
    open_to_customers = [
        ("POST", "/api/seller-profiles"),
        ("POST", "/api/reports"),
        ("GET", "/api/reports"),
    ]
    staff = [api_client(make_staff(role)) for role in (Role.MODERATOR, Role.OWNER)]
    buyer, rival = api_client(make_customer()), api_client(make_seller("Rival").customer)

    def statuses(caller, asked):
        return [caller.open(path, method=method, json=body).status_code for method, path in asked]

    with recorded_sql() as sql:
        for caller in (client, *staff):
            assert set(statuses(caller, routes + open_to_customers)) == {401}
        assert statuses(buyer, routes) == [404, 404, 403]
        for caller in (buyer, rival):
            assert statuses(caller, [("PUT", f"/api/admin/people/{seller.customer_id}/ban")]) == [
                401
            ]
    assert [each for each in sql if each.startswith(("INSERT", "UPDATE", "DELETE"))] == []
    assert data(rival.patch(me, json=body | {"id": seller.id}))["id"] != seller.id


def test_with_the_marketplace_off_the_store_is_as_it_was(client, configure, listing):
    owner, product, person = make_staff(), make_product(), listing.seller.customer
    data(api_client(person).post(f"/api/products/{product.id}/reviews", json={"rating": 5}), 201)
    configure(marketplace=False)
    shown = client.get(f"/products/{product.slug}").text
    assert ("/report?" in shown, "Sell with us" in shown) == (False, False)
    assert "report_filed" not in page_client(owner).get("/admin/notifications").text
    assert "Block customer" in page_client(owner).get(f"/admin/customers/{person.id}").text
    data(api_client(owner).patch(f"/api/admin/customers/{person.id}", json={"is_active": False}))
    assert (count(Decision), count(Notice)) == (0, 0)


def test_closing_an_account_erases_its_words_but_not_open_evidence(moderator):
    seller = make_seller("Secret Shop", bio="Secret bio")
    tunde = api_client(seller.customer)
    data(tunde.patch("/api/seller-profiles/me", json={"business_name": "Secret Store"}))
    data(moderator.put(f"/api/admin/seller-profiles/{seller.id}/reject", json={"reason": "Secret"}))
    reported("seller", make_seller().id, by=tunde, description="Secret grudge")
    decided, still_open = reported("seller", seller.id), reported("seller", seller.id, "rude")
    data(resolve(moderator, decided, "warn", notes="Secret notes", message="Secret warning"))
    exported = data(tunde.get("/api/auth/account/data"))["other"]
    assert exported["seller_profile"][0]["bio"] == "Secret bio"
    assert exported["reports_made"][0]["description"] == "Secret grudge"

    def tables_with_secrets():
        refresh()
        tables = db.metadata.sorted_tables
        rows = {table.name: str(db.session.execute(select(table)).all()) for table in tables}
        return {name for name, text in rows.items() if "secret" in text.lower()}

    data(tunde.post("/api/auth/account/close", json={"current_password": PASSWORD}))
    assert tables_with_secrets() == {"reports"}
    assert data(moderator.get(f"{REPORTS}/{still_open}"))["snapshot"]["text"] == "Secret bio"
    data(resolve(moderator, still_open, "ban", notes="Secret too"))
    assert tables_with_secrets() == set()
