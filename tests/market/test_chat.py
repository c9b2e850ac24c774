from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import time_machine
from sqlalchemy import func, select

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import db
from shop.core.errors import ShopError
from shop.market.chat import limits
from shop.market.chat.events import forget_old_events
from shop.market.chat.models import Block, ChatEvent, Conversation, Message
from shop.market.chat.opening import Enquiry, enquire, open_for_offer
from shop.market.chat.writing import NewMessage, mark_read, send
from shop.market.listings.models import ListingStatus
from shop.market.sellers.models import Seller
from shop.notices.models import Kind, Notice
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.application import recorded_sql, refresh
from tests.support.chat import make_chat
from tests.support.factories import PASSWORD, change, make_customer, make_staff
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_seller
from tests.support.visitors import api_client, data, page_client


def count(model):
    return db.session.scalar(select(func.count()).select_from(model))


def texts(history):
    return [message["message_text"] for message in history["messages"]]


def code(response):
    return response.status_code, response.json["code"]


def later(**period):
    return time_machine.travel(clock.now() + timedelta(**period))


def at_once(app, customer_ids, act):
    """What `act(customer)` returned for each, or the code it was refused with."""
    start = Barrier(len(customer_ids))

    def run(customer_id):
        with app.app_context():
            customer = db.session.get_one(Customer, customer_id)
            start.wait()
            try:
                return act(customer).id
            except ShopError as error:
                return error.code

    with ThreadPoolExecutor(len(customer_ids)) as threads:
        results = list(threads.map(run, customer_ids))
    refresh()
    return results


def test_a_buyer_asks_and_the_seller_reads_and_answers():
    listing, ada = make_listing(make_seller()), make_customer(name="Ada Obi")
    buyer, seller = api_client(ada), api_client(listing.seller.customer)
    opened = data(buyer.post("/api/conversations", json={"listing_id": listing.id}), 201)
    assert data(seller.get("/api/conversations/my"))["conversations"] == []
    enquiry = {"listing_id": listing.id, "message_text": " هل المنتج متاح؟ 🙂\r\nThanks "}
    assert data(buyer.post("/api/conversations", json=enquiry), 201)["id"] == opened["id"]
    path = f"/api/conversations/{opened['id']}"
    second = data(buyer.post(f"{path}/messages", json={"message_text": "Hello?"}), 201)
    assert opened["other_party"]["name"] == "Tunde Phones"

    [thread] = data(seller.get("/api/conversations"))["conversations"]
    assert (thread["subject"], thread["unread_count"]) == ("Used phone", 2)
    assert (thread["other_party"]["id"], thread["last_message"]["text"]) == (ada.id, "Hello?")
    history = data(seller.get(f"{path}/messages"))
    assert texts(history) == ["هل المنتج متاح؟ 🙂\nThanks", "Hello?"]
    first = history["messages"][0]["id"]
    assert data(buyer.post(f"{path}/read"))["unread_count"] == 0  # Not the buyer's to mark.
    assert data(seller.post(f"{path}/read", json={"up_to": first}))["unread_count"] == 1
    assert data(seller.get("/api/conversations/unread-count")) == {"unread_count": 1}
    assert data(buyer.get(f"{path}/messages"))["read_up_to"] == first
    data(seller.post(f"{path}/read"))
    assert data(buyer.get(f"{path}/messages"))["read_up_to"] == second["id"]

    change(listing, status=ListingStatus.SOLD)
    assert data(buyer.post("/api/conversations", json=enquiry), 201)["id"] == opened["id"]
    assert api_client(make_customer()).post("/api/conversations", json=enquiry).status_code == 404
    assert code(seller.post("/api/conversations", json=enquiry)) == (409, "own_listing")


def test_history_pages_both_ways_even_within_one_moment(chat):
    with time_machine.travel(clock.now(), tick=False):
        ids = [chat.say(chat.buyer, str(number)).id for number in range(5)]
    buyer = api_client(chat.buyer)

    def history(**query):
        found = data(buyer.get(f"{chat.api}/messages", query_string=query))
        return "".join(texts(found)), found["has_more"], found["cursor"]

    assert history(limit=2) == ("34", True, ids[4])
    assert history(limit=3, before=ids[3]) == ("012", False, ids[2])
    assert history(limit=3, after=0) == ("012", True, ids[2])
    assert history(after=ids[2]) == ("34", False, ids[4])
    assert history(after=ids[4]) == ("", False, ids[4])
    assert history(before="2020-02-26T22:45:00Z")[0] == ""
    assert history(before="2999-01-01 00:00:00")[0] == "01234"
    for bad in ({"before": "soon"}, {"before": "0001-01-01T00:00+09:00"}, {"limit": 101}):
        assert buyer.get(f"{chat.api}/messages", query_string=bad).status_code == 400


def test_only_the_two_people_can_touch_a_conversation(chat, client):
    chat.say(chat.buyer, "A secret")
    strangers = [make_customer(), make_seller("Other").customer]
    staff = [make_staff(role=Role.MODERATOR), make_staff()]
    visitors = [(client, client, 401, 303)]
    visitors += [(api_client(each), page_client(each), 404, 404) for each in strangers]
    visitors += [(api_client(each), page_client(each), 401, 303) for each in staff]
    routes = [
        "GET ",
        "GET /messages",
        "POST /messages",
        "POST /read",
        "PUT /block",
        "DELETE /block",
    ]
    body = {"message_text": "Hello"}
    for api, pages, api_status, page_status in visitors:
        for method, _space, path in (route.partition(" ") for route in routes):
            assert api.open(chat.api + path, method=method, json=body).status_code == api_status
        assert pages.get(chat.page).status_code == page_status
        for path in ("/updates", "/send"):
            assert pages.submit(chat.page + path, body).status_code == api_status
        for path in ("", "/block"):
            assert pages.submit(chat.page + path, body).status_code == page_status
        assert "A secret" not in api.get("/api/conversations").text
    assert (count(Message), count(Block), count(ChatEvent)) == (1, 0, 2)


def test_limits_on_length_rate_and_new_conversations(chat, monkeypatch):
    buyer, path = api_client(chat.buyer), f"{chat.api}/messages"
    for text in ("", " \n", "x" * 2001, "a\x00", 7):
        assert buyer.post(path, json={"message_text": text}).status_code == 400
    longest = {"message_text": "🙂" * 2000, "client_id": "a"}
    with time_machine.travel(clock.now(), tick=False):
        sent = data(buyer.post(path, json=longest), 201)
        other = make_chat(chat.buyer)
        for _ in range(49):
            other.say(chat.buyer)
        refused = buyer.post(path, json={"message_text": "One more"})
        assert (*code(refused), refused.headers["Retry-After"]) == (429, "too_many_messages", "60")
        page = page_client(chat.buyer).submit(chat.page, {"message_text": "Kept for me"})
        assert (page.status_code, "Kept for me" in page.text) == (429, True)
        assert data(buyer.post(path, json=longest), 201) == sent
        assert code(buyer.post(path, json=longest | {"message_text": "b"}))[1] == "client_id_used"
        data(api_client(chat.seller).post(path, json=longest), 201)
    with later(seconds=61):
        data(buyer.post(path, json={"message_text": "One more"}), 201)

    monkeypatch.setattr(limits, "CONVERSATIONS_AN_HOUR", 2)
    third = {"listing_id": make_listing(chat.listing.seller).id}
    assert code(buyer.post("/api/conversations", json=third)) == (429, "too_many_conversations")
    with later(minutes=61):
        data(buyer.post("/api/conversations", json=third), 201)


def test_the_database_referees_simultaneous_requests(app, monkeypatch):
    listing, buyer = make_listing(make_seller()), make_customer()
    seller_id, both = listing.seller_id, [buyer.id, listing.seller.customer_id]
    enquiry = Enquiry(listing_id=listing.id, message_text="Hello", client_id="once")
    [opened] = set(at_once(app, [buyer.id] * 4, lambda me: enquire(me, enquiry)))
    assert (count(Conversation), count(Message)) == (1, 1)

    monkeypatch.setattr(limits, "MESSAGES_A_MINUTE", 3)
    results = at_once(app, both * 4, lambda me: send(me, opened, NewMessage(message_text="Hi")))
    assert (results.count("too_many_messages"), count(Message), count(Notice)) == (3, 6, 2)

    def open_offer(me):
        return open_for_offer(7, me, db.session.get_one(Seller, seller_id), "A fan", "/requests/1")

    [offer] = set(at_once(app, [buyer.id] * 4, open_offer))
    shown = data(api_client(listing.seller.customer).get("/api/conversations"))["conversations"][0]
    assert (shown["id"], shown["offer_id"], shown["listing_id"]) == (offer, 7, None)


def test_a_block_or_a_ban_stops_both_ways_in_every_conversation(chat):
    other = make_chat(chat.buyer, make_listing(chat.listing.seller))
    buyer, seller, hello = api_client(chat.buyer), api_client(chat.seller), {"message_text": "Hi"}
    for _ in range(2):
        assert data(seller.put(f"{chat.api}/block"))["blocked_by_me"]
    seen = data(buyer.delete(f"{other.api}/block"))
    assert (seen["blocked_by_me"], seen["can_send"]) == (False, False)
    assert code(buyer.post(f"{other.api}/messages", json=hello)) == (409, "cannot_message")
    assert code(seller.post(f"{other.api}/messages", json=hello)) == (409, "blocked_by_you")
    new = {"listing_id": make_listing(chat.listing.seller).id}
    assert code(buyer.post("/api/conversations", json=new)) == (409, "cannot_message")
    assert (count(Conversation), count(Message)) == (2, 0)

    page_client(chat.seller).submit(f"{other.page}/block", {"blocked": "no"})
    data(buyer.post(f"{chat.api}/messages", json=hello), 201)
    change(chat.seller, is_active=False)
    assert code(buyer.post(f"{chat.api}/messages", json=hello)) == (409, "cannot_message")


def test_one_notice_for_the_first_unread_message_and_none_in_a_live_chat(chat):
    def notices():
        found = select(Notice).filter_by(kind=Kind.MESSAGE, customer_id=chat.seller.id)
        return [
            (each.body, bool(each.read_at))
            for each in db.session.scalars(found.order_by(Notice.id))
        ]

    chat.say(chat.buyer, "First")
    chat.say(chat.buyer, "Second")
    assert notices() == [("First", False)]
    mark_read(chat.seller, chat.id)
    chat.say(chat.buyer, "Seen at once")
    mark_read(chat.seller, chat.id)
    chat.say(chat.buyer, "Missed")
    chat.say(chat.buyer, "Also missed")
    assert notices() == [("First", True)]
    with later(minutes=3):
        run_jobs()
        assert notices() == [("First", True), ("Missed", False)]
        mark_read(chat.seller, chat.id)
    with later(hours=2):
        chat.say(chat.buyer, "Much later")
        forget_old_events()
    assert (notices()[2:], count(ChatEvent)) == ([("Much later", False)], 2)


def test_staff_read_and_hide_only_with_a_recorded_reason(chat):
    message = chat.say(chat.buyer, "Something rude")
    moderator, why = make_staff(role=Role.MODERATOR), {"reason": "Report 4"}
    api, pages = api_client(moderator), page_client(moderator)
    read, hide = (
        f"/api/admin/conversations/{chat.id}/read",
        f"/api/admin/messages/{message.id}/hide",
    )
    page = f"/admin/market/conversations/{chat.id}"
    for path in (read, hide):
        assert api.post(path, json={"reason": " "}).status_code == 400
        assert api_client(chat.seller).post(path, json=why).status_code == 401
        assert api_client(make_staff(role=Role.FULFILMENT)).post(path, json=why).status_code == 403
    unrecorded = pages.get(page, query_string=why).text + pages.submit(page).text
    assert ("rude" in unrecorded, "Ada" in unrecorded) == (False, False)
    assert count(AuditEntry) == 0

    for _ in range(2):
        assert data(api.post(hide, json=why))["is_hidden"]
    assert texts(data(api.post(read, json=why))) == ["Something rude"]
    assert "Something rude" in pages.submit(page, why).text
    entries = db.session.scalars(select(AuditEntry).order_by(AuditEntry.id)).all()
    assert [each.action for each in entries] == ["message.hidden", *["conversation.read"] * 2]
    assert all((each.staff_id, each.after) == (moderator.id, why) for each in entries)

    seller = api_client(chat.seller)
    assert data(seller.get(f"{chat.api}/messages"))["hidden_ids"] == [message.id]
    assert data(seller.get(chat.api))["unread_count"] == 0
    for path in (f"{chat.api}/messages", "/api/conversations", "/api/notifications"):
        assert "rude" not in seller.get(path).text
    for path in (chat.page, "/account/messages"):
        assert "rude" not in page_client(chat.seller).get(path).text


def test_the_pages_work_without_a_script():
    listing = make_listing(make_seller())
    buyer, seller = page_client(make_customer()), page_client(listing.seller.customer)
    ask, typed = f"/listings/{listing.id}/message", {"message_text": "<b>Hi</b>", "draft": "d"}
    assert buyer.get(ask).status_code == 200
    assert buyer.submit(ask, {"message_text": "x" * 2001}).text.count("x" * 2001) == 1
    assert (buyer.submit(ask).status_code, count(Conversation)) == (400, 0)
    thread = buyer.submit(ask, typed).location
    assert buyer.submit(ask, typed).location == buyer.get(ask).location == thread
    buyer.submit(thread, typed | {"message_text": "After going back"})
    assert count(Message) == 2

    assert 'class="unread"' in seller.get("/account/messages").text
    shown = seller.get(thread).text
    assert "&lt;b&gt;Hi&lt;/b&gt;" in shown
    assert shown.count("/report?target_type=message&amp;target_id=") == 2
    assert 'class="unread"' not in seller.get("/account/messages").text
    assert "/report?" not in buyer.get(thread).text


def test_the_list_takes_a_fixed_number_of_statements(chat):
    def statements():
        with recorded_sql() as recorded:
            data(buyer.get("/api/conversations"))
        return len(recorded)

    buyer = api_client(chat.buyer)
    chat.say(chat.seller)
    for_one = statements()
    for other in (make_chat(chat.buyer) for _ in range(3)):
        other.say(other.seller)
    assert statements() == for_one


def test_messages_are_in_the_download_and_go_with_the_account(chat):
    chat.say(chat.buyer, "I live at 12 Allen Avenue")
    chat.say(chat.seller, "Thank you")
    buyer, seller = api_client(chat.buyer), api_client(chat.seller)
    data(buyer.put(f"{chat.api}/block"))
    held = data(buyer.get("/api/auth/account/data"))["other"]
    assert texts(held) == ["I live at 12 Allen Avenue", "Thank you"]
    assert len(held["blocked_people"]) == 1

    data(buyer.post("/api/auth/account/close", json={"current_password": PASSWORD}))
    assert db.session.scalars(select(Message.text).order_by(Message.id)).all() == ["", "Thank you"]
    left = seller.get("/api/conversations").text + seller.get("/api/notifications").text
    assert ("Ada" in left, "Allen" in left, count(Block)) == (False, False, 0)
