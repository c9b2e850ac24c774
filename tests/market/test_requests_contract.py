"""The paths and field names that apps for requests and offers rely on, in one story."""

import json

from websockets.sync.client import connect

from tests.support.factories import make_category, make_staff
from tests.support.listing import upload_of
from tests.support.shapes import misfits, shape
from tests.support.visitors import api_token

ROW = "id:int created_at:time"
STATE = f"{ROW} status"
NAMED = shape("id:int name")
PAGES = shape("current_page:int per_page:int total:int last_page:int")
GOODS = "product_brand product_model"
WISH = f"{STATE} category {GOODS} condition_pref budget_min:num budget_max:num location_district"
REQUEST = f"{WISH} location_city notes offer_count:int"
TERMS = f"{STATE} price:num availability condition_notes warranty_notes"
MESSAGE = f"{ROW} conversation_id:int sender_id:int message_text"
STALL = "business_name location_district"
STARS = "rating_avg:num rating_count:int"


class App:
    def __init__(self, app, token=None):
        self.client, self.token = app.test_client(), token

    def send(self, request, **content):
        method, path = request.split()
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        return self.client.open(f"/api{path}", method=method, headers=headers, **content)

    def ok(self, request, expected=None, status=200, **body):
        response = self.send(request, json=body or None)
        assert (response.status_code, response.json["success"]) == (status, True), response.text
        assert not expected or list(misfits(response.json["data"], expected)) == [], request
        return response.json["data"]

    def refused(self, request, **body):
        return self.send(request, json=body).status_code

    def sign_in(self, texts, number, name):
        self.ok("POST /auth/request-otp", shape("expires_at:time message"), phone_number=number)
        user = "name:null avatar_url:null language is_admin:bool has_seller_profile:bool"
        tokens = shape("access_token refresh_token expires_in:int")
        entry = shape(user=shape(f"{ROW} phone_number {user}"), tokens=tokens)
        code = texts.code(number)
        wrong = f"{(int(code) + 1) % 10**6:06}"
        assert self.refused("POST /auth/verify-otp", phone_number=number, otp_code=wrong) == 401
        entered = self.ok("POST /auth/verify-otp", entry, phone_number=number, otp_code=code)
        renewal = {"refresh_token": entered["tokens"]["refresh_token"]}
        self.token = self.ok("POST /auth/refresh", tokens, **renewal)["access_token"]
        self.id = self.ok("PUT /users/me", NAMED, name=name, language="en")["id"]
        return self

    def apply(self, name):
        profile = {"location_district": "Bodija", "location_city": "Ibadan", "bio": "Laptops"}
        applied = shape(f"{STATE} user_id:int {STALL}")
        return self.ok("POST /seller-profiles", applied, 201, business_name=name, **profile)["id"]


def test_every_route_and_frame(app, site, texts):
    make_category("Accessories")
    buyer = App(app).sign_in(texts, "+2348030000001", "Kemi Ojo")
    seller = App(app).sign_in(texts, "+2348030000002", "Musa Sani")
    admin = App(app, api_token(make_staff()))

    rejected, stall = buyer.apply("Kemi's"), seller.apply("Musa's Corner")
    assert seller.refused("POST /seller-profiles", business_name="Again") == 409
    applicant = shape(f"{STATE} {STALL} bio", user=NAMED | shape("phone_number"))
    admin.ok("GET /admin/seller-profiles/pending", shape(profiles=[applicant], pagination=PAGES))
    admin.ok(f"PUT /admin/seller-profiles/{stall}/approve", shape(f"{STATE} approved_at:time"))
    admin.ok(f"PUT /admin/seller-profiles/{rejected}/reject", shape(STATE), reason="No address")

    def ask():
        wish = {"category": "accessory", "product_brand": "Anker", "product_model": "737"}
        wish |= {"condition_pref": "like_new", "budget_min": 40_000, "budget_max": 55_000}
        wish |= {"location_district": "Dugbe", "location_city": "Ibadan", "notes": "With cable"}
        return buyer.ok("POST /requests", shape(f"{REQUEST} buyer_id:int"), 201, **wish)["id"]

    def bid(request_id):
        terms = {"availability": "Today", "condition_notes": "Boxed", "warranty_notes": "A month"}
        made = shape(f"{TERMS} request_id:int seller_id:int")
        return seller.ok("POST /offers", made, 201, request_id=request_id, price=48_000, **terms)[
            "id"
        ]

    def agree(offer_id):
        made = shape(deal=shape(f"{STATE} request_id:int offer_id:int buyer_id:int seller_id:int"))
        return buyer.ok(f"POST /offers/{offer_id}/accept", made)["deal"]["id"]

    first, second, third = ask(), ask(), ask()
    listed = shape(requests=[shape(f"{WISH} offer_count:int")], pagination=PAGES)
    seller.ok("GET /requests?category=accessory&location_city=Ibadan&status=active", listed)
    assert buyer.ok("GET /requests/my?page=2&per_page=2", listed)["pagination"]["last_page"] == 2
    seller.ok(f"GET /requests/{first}", shape(f"{REQUEST} closed_at:null", buyer=NAMED))
    assert buyer.refused("POST /offers", request_id=first, price=1) == 403
    seller.ok(f"DELETE /offers/{bid(third)}")
    assert seller.refused(f"PUT /requests/{third}/close") == 403
    buyer.ok(f"PUT /requests/{third}/close", shape(f"{STATE} closed_at:time"))
    assert buyer.refused(f"PUT /requests/{third}/close") == 409

    deal, parts = agree(bid(first)), shape(request=shape(GOODS), offer=shape("price:num"))
    open_deal = shape(f"{STATE} conversation_id:int completed_at:null cancelled_at:null") | parts
    chat = seller.ok(f"GET /deals/{deal}", open_deal | shape(buyer=NAMED, seller=NAMED))
    messages = f"/conversations/{chat['conversation_id']}/messages"
    buyer.ok(f"POST {messages}", shape(MESSAGE), 201, message_text="أين نلتقي؟")
    with connect(f"ws{site.removeprefix('http')}/ws", proxy=None, open_timeout=60) as socket:
        socket.send(json.dumps({"type": "auth", "token": seller.token}))
        channel, said = f"conversation.{chat['conversation_id']}", {"message_text": "At noon"}
        socket.send(json.dumps({"type": "subscribe", "channel": channel}))
        socket.send(
            json.dumps({"type": "message", "conversation_id": chat["conversation_id"]} | said)
        )
        frames = {frame["type"]: frame for frame in (json.loads(socket.recv(60)) for _ in range(4))}
    assert list(misfits(frames["message"]["data"], shape(MESSAGE))) == []
    history = shape("has_more:bool", messages=[shape(f"{MESSAGE} read_at:null")])
    latest = buyer.ok(f"GET {messages}?before=2999-01-01T00:00:00Z&limit=1", history)
    assert (latest["has_more"], latest["messages"][0]["sender_id"]) == (True, seller.id)
    avatar = seller.send("POST /users/me/avatar", data={"avatar": upload_of()}).json["data"]
    other, last = NAMED | shape("avatar_url"), shape("text created_at:time")
    thread = shape(f"{ROW} offer_id:int unread_count:int", other_party=other, last_message=last)
    inbox = buyer.ok("GET /conversations/my?per_page=1", shape(conversations=[thread]))
    assert inbox["conversations"][0]["other_party"]["avatar_url"] == avatar["avatar_url"]

    assert seller.refused(f"PUT /deals/{deal}/complete") == 403
    buyer.ok(f"PUT /deals/{deal}/complete", shape(f"{STATE} completed_at:time"))
    rated = shape(f"{ROW} deal_id:int seller_id:int rating:int review_text")
    buyer.ok("POST /ratings", rated, 201, deal_id=deal, rating=4, review_text="On time")
    App(app).ok(f"GET /seller-profiles/{stall}", shape(f"{ROW} {STALL} bio {STARS}"))
    profile = shape(f"id:int status {STALL} {STARS}")
    me = shape(f"{ROW} phone_number name avatar_url language is_admin:bool", seller_profile=profile)
    seller.ok("GET /users/me", me)

    offer = bid(second)
    received = shape(TERMS, seller=NAMED | shape(f"{STARS} location_district"))
    buyer.ok(f"GET /requests/{second}/offers", shape(offers=[received]))
    made = shape(f"{STATE} price:num", request=shape(f"id:int {GOODS} budget_max:num"))
    seller.ok("GET /offers/my?status=pending", shape(offers=[made], pagination=PAGES))
    failed, why = agree(offer), {"reason": "Never came", "description": "I waited"}
    buyer.ok(f"PUT /deals/{failed}/cancel", shape(f"{STATE} cancelled_at:time"), **why)
    summary = shape(STATE, buyer=NAMED, seller=NAMED | shape("rating_avg:num")) | parts
    buyer.ok("GET /deals/my?role=buyer&status=cancelled", shape(deals=[summary], pagination=PAGES))

    complaint = {"reported_user_id": seller.id, "deal_id": failed} | why | {"reason": "no_show"}
    report = buyer.ok("POST /reports", shape(STATE), 201, **complaint)["id"]
    filed = shape(f"{STATE} reason description", reporter=NAMED, reported_user=NAMED)
    queue = admin.ok("GET /admin/reports?status=pending", shape(reports=[filed], pagination=PAGES))
    assert queue["reports"][0]["deal"]["id"] == failed
    admin.ok(f"PUT /admin/reports/{report}/resolve", action="warn", notes="First time")

    buyer.ok("POST /device-tokens", shape(f"{ROW} platform"), 201, platform="ios", push_token="t1")
    buyer.ok("POST /auth/logout", device_token="t1")
    assert buyer.refused("GET /users/me") == 401
