"""A marketplace with one of everything, between a buyer and a seller who has a rival."""

from sqlalchemy import select

from shop.core.database import db
from shop.market.listings.models import ListingStatus
from shop.notices.models import Notice
from shop.orders.models import Order
from shop.staff.roles import Role
from tests.support.bidding import ask, offer
from tests.support.buying import Buyer
from tests.support.factories import (
    PASSWORD,
    change,
    make_category,
    make_customer,
    make_staff,
    naira,
)
from tests.support.listing import approve, upload_of
from tests.support.market import make_listing, make_payable, make_seller
from tests.support.refunding import ask_refund
from tests.support.visitors import api_client, data
from tests.support.zones import make_zone

MARKUP = "\"'><img src=x>"


class Scene:
    """Each text that someone types has a word of its own to be found by, and ends with markup.

    `people` are by role, `api` has their clients, and `ids` names what they have made.
    """

    def __init__(self, gateway):
        self.gateway = gateway
        ada = make_customer(name=f"Ada{MARKUP} Okonkwo", email="okoada@example.com")
        self.seller = make_seller(f"Tundeshop{MARKUP}", bio=f"Tundebio{MARKUP}")
        self.rival = make_payable(make_seller("Efe Makes"), gateway)
        self.people = {
            "buyer": ada,
            "seller": self.seller.customer,
            "other buyer": make_customer(name="Bola Ade"),
            "other seller": self.rival.customer,
            "moderator": make_staff(Role.MODERATOR),
            "owner": make_staff(),
        }
        self.api = {role: api_client(account) for role, account in self.people.items()}
        self.ids = {"buyer": ada.id, "seller": self.seller.id, "person": self.seller.customer_id}
        self._set_up_shop()
        self._list()
        self._buy()
        self._bid()
        self._talk_and_complain()

    def do(self, role, route, **body):
        method, path = route.split()
        response = self.api[role].open(path.format(**self.ids), method=method, json=body)
        assert response.status_code < 300, response.text
        return response.json["data"]

    def make(self, name, role, path, /, **body):
        self.ids[name] = self.do(role, f"POST {path}", **body)["id"]

    def typed(self, **words):
        return {field: word + MARKUP for field, word in words.items()}

    def _set_up_shop(self):
        make_zone(methods=[{"fee": naira(3000)}])
        category = self.ids["category"] = make_category("Phones").id
        self.make("location", "owner", "/api/admin/locations", name="Ghana")
        colour = {"category_id": category, "label": "Colour", "kind": "text"}
        self.make("attribute", "owner", "/api/admin/listing-attributes", **colour)
        self.do("owner", "PUT /api/admin/boosts/plans/gold", price=500, days=7)
        for number in ("0123456789", "0123454321"):  # The second waits to be confirmed.
            account = {"bank_code": "058", "account_number": number}
            found = self.do("seller", "POST /api/bank-account/lookups", **account)
            self.ids["lookup"] = found["lookup_id"]
            if not self.seller.can_be_paid:
                proof = {"lookup_id": found["lookup_id"], "current_password": PASSWORD}
                self.do("seller", "PUT /api/bank-account", **proof)
        applicant = make_seller(f"Hopefulshop{MARKUP}", status="pending", approved_at=None)
        self.ids |= {"applicant": applicant.id, "banned": make_customer(is_active=False).id}

    def _list(self):
        goods = {"category_id": self.ids["category"], "price": 20_000, "quantity": 9}
        words = self.typed(title="Livephone", description="Livewords", price_text="Liveterms")
        contact = {"contact_phone": "08099990000", "contact_email": "tundecontact@example.com"}
        answers = {"attributes": self.typed(colour="Livecolour")}
        self.make("listing", "seller", "/api/listings", **goods | words | contact | answers)
        for name, colour in (("photo", "navy"), ("last_photo", "teal")):
            path = f"/api/listings/{self.ids['listing']}/images"
            sent = self.api["seller"].post(path, data={"file": upload_of(colour=colour)})
            self.ids[name] = data(sent, 201)["id"]
        approve(self.ids["listing"])
        self.ids["product"] = self.do("seller", "GET /api/listings/mine/{listing}")["product_id"]
        words = self.typed(title="Unseenphone", description="Unseenwords")
        self.make("in_review", "seller", "/api/listings", **goods | words)
        wanted = {"filters": {"search": "phone"}} | self.typed(name="Adasearch")
        self.make("search", "buyer", "/api/saved-searches", **wanted)
        self.do("buyer", "POST /api/listings/{listing}/favorite")

    def _buy(self):
        stool = make_listing(self.rival, "Rivalstool", quantity=9)
        buyer = Buyer(self.people["buyer"], **self.typed(address="Adastreet"))
        for name in ("order", "shipped", "delivered", "shared_order"):
            data(buyer.client.post("/api/cart/add", json={"product_id": self.ids["product"]}))
            if name == "shared_order":
                buyer.add(stool.product)
            self.ids[name] = buyer.pay(self.gateway, **self.typed(note="Adanote")).id
        change(stool, status=ListingStatus.PAUSED)
        for name in ("shipped", "delivered"):
            self.do("seller", f"POST /api/sales/{{{name}}}/ship", **self.typed(carrier="Okada"))
        self.do("seller", "POST /api/sales/{delivered}/deliver")
        order = db.session.get_one(Order, self.ids["delivered"])
        data(ask_refund(self.api["owner"], order, {0: 1}), 201)  # The seller is now in debt.

    def _bid(self):
        buyer, seller = self.api["buyer"], self.api["seller"]
        self.make("alert", "seller", "/api/request-alerts", **self.typed(search="Tundealert"))
        wanted = self.typed(product_model="Wantedmodel", notes="Adawish", location_district="Yaba")
        for name in ("rated_deal", "deal", None):
            request_id = data(ask(buyer, **wanted), 201)["id"]
            terms = self.typed(condition_notes="Tundeoffer", availability="Tundetoday")
            offer_id = data(offer(seller, request_id, **terms), 201)["id"]
            self.ids |= {"request": request_id, "offer": offer_id}
            if name:
                self.ids[name] = self.do("buyer", "POST /api/offers/{offer}/accept")["deal"]["id"]
        data(offer(self.api["other seller"], request_id, condition_notes="Rivaloffer"), 201)
        self.ids["new_request"] = data(ask(buyer), 201)["id"]
        self.do("buyer", "PUT /api/deals/{rated_deal}/complete")
        stars = {"deal_id": self.ids["rated_deal"], "rating": 4}
        self.make("rating", "buyer", "/api/ratings", **stars, **self.typed(review_text="Adapraise"))

    def _talk_and_complain(self):
        self.make("chat", "buyer", "/api/conversations", listing_id=self.ids["listing"])
        for role, words in (("buyer", "Adawhisper"), ("seller", "Tundewhisper")):
            said = self.typed(message_text=words)
            self.make("message", role, "/api/conversations/{chat}/messages", **said)
        about = {"target_type": "listing", "target_id": self.ids["listing"], "reason": "scam"}
        self.make("report", "buyer", "/api/reports", **about, **self.typed(description="Adagrudge"))
        self.make("device", "buyer", "/api/device-tokens", platform="ios", push_token="Adadevice")
        unread = select(Notice.id).filter_by(customer_id=self.people["buyer"].id, read_at=None)
        self.ids["notice"] = db.session.scalars(unread).first()
