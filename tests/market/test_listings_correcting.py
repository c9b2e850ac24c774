"""Staff mend a listing, and look into the conversations about it."""

from sqlalchemy import select

from shop.core.database import db
from shop.market.listings.finding import find_listing
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.bidding import told
from tests.support.chat import make_chat
from tests.support.factories import make_category, make_staff
from tests.support.listing import Stall, approve, found, make_cars
from tests.support.visitors import api_client, data, page_client


def test_a_corrected_listing_stays_live_and_its_seller_is_told(client):
    (vehicles, cars), stall, moderator = make_cars(), Stall(), make_staff(Role.MODERATOR)
    answers = {"make": "Honda", "year": 2011, "colour": "Teal"}
    listing = stall.create(title="CALL 0803", category_id=cars, attributes=answers)
    kept, unwanted = (data(stall.upload(listing, colour=c), 201)["id"] for c in ("red", "blue"))
    version = find_listing(approve(listing)).version

    def correct(version, reason="No numbers in titles", **changes):
        body = {"version": version, "reason": reason, "changes": changes}
        return api_client(moderator).put(f"/api/admin/listings/{listing}/correct", json=body)

    before = stall.read(listing)
    refused = [
        correct(version - 1, title="Accord"),
        correct(version, "", title="Accord"),
        correct(version, title="Accord", remove_image_ids=[unwanted + 1]),
        correct(version, title="Accord", category_id=987_654),
        correct(version, price=1, quantity=9, listing_type="job"),
    ]
    assert [each.status_code for each in refused] == [409, 400, 400, 400, 400]
    assert stall.read(listing) == before

    after = data(
        correct(version, title="Accord", category_id=vehicles, remove_image_ids=[unwanted])
    )
    assert (after["status"], after["attributes"]) == ("active", {"make": "Honda", "year": 2011})
    assert [each["id"] for each in after["images"]] == [kept]
    assert (found(client, "search=accord"), found(client, "search=teal")) == ([listing], [])
    assert told(stall.seller.customer)[-1] == "We corrected your listing “Accord”"

    path, toys = f"/admin/market/listings/{listing}/correct", make_category("Toys").id
    typed = {"version": version + 1, "reason": "A toy", "category_id": toys, "title": " "}
    page = page_client(moderator)
    assert 'id="title-error"' in page.submit(path, typed).text
    assert page.submit(path, typed | {"title": "Toy", "remove_image_ids": kept}).status_code == 303
    assert data(correct(version + 2, category_id=cars))["images"] == []  # Without asking its year.

    def audited():
        entries = select(AuditEntry).filter_by(action="listing.corrected").order_by(AuditEntry.id)
        return db.session.scalars(entries).first().before["title"]

    assert audited() == "CALL 0803"
    owner, customer_id = api_client(make_staff()), stall.seller.customer_id
    data(owner.put(f"/api/admin/people/{customer_id}/ban", json={"reason": "Again"}))
    data(owner.post(f"/api/admin/customers/{customer_id}/close", json={"reason": "Asked"}))
    assert (audited(), correct(version + 3, title="Back").status_code) == ("***", 409)


def test_staff_find_conversations_without_reading_them_and_remove_a_message(chat):
    second, _silent = make_chat(chat.buyer), make_chat(listing=chat.listing)
    message, moderator = chat.say(chat.buyer, "Private words"), make_staff(Role.MODERATOR)
    second.say(second.seller)
    api, page = api_client(moderator), page_client(moderator)
    for query, expected in {
        f"customer_id={chat.buyer.id}": [second.id, chat.id],
        f"customer_id={second.seller.id}": [second.id],
        f"listing_id={chat.listing.id}": [chat.id],
        "offer_id=1": [],
    }.items():
        listed = data(api.get(f"/api/admin/conversations?{query}"))["conversations"]
        assert [each["id"] for each in listed] == expected, query
    for shown in (api.get("/api/admin/conversations"), page.get("/admin/market/conversations")):
        assert ("Ada Obi" in shown.text, "Private words" in shown.text) == (True, False)

    hide = f"/admin/market/messages/{message.id}/hide"
    assert hide in page.submit(f"/admin/market/conversations/{chat.id}", {"reason": "Tip"}).text
    for reason, words in (("", "Private words"), ("Abuse", "")):
        page.submit(hide, {"reason": reason})
        read = data(api_client(chat.seller).get(f"{chat.api}/messages"))["messages"]
        assert [each["message_text"] for each in read] == [words]
