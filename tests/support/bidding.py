"""A buyer's request, with an offer from each of two sellers."""

from sqlalchemy import select

from shop.core.database import db
from shop.notices.models import Notice
from tests.support.application import refresh
from tests.support.factories import make_category, make_customer
from tests.support.market import make_seller
from tests.support.visitors import api_client, data

WANTED = {
    "category": "phone",
    "product_brand": "Apple",
    "product_model": "iPhone 13",
    "condition_pref": "like_new",
    "budget_min": 8000,
    "budget_max": 10000,
    "location_district": "Nasr City",
    "location_city": "Cairo",
    "notes": "Prefer 128GB, any color",
}
NO_SHOW = {"reason": "Seller didn't show", "description": "Waited an hour"}


def ask(client, **changes):
    return client.post("/api/requests", json=WANTED | changes)


def offer(client, request_id, price=9500, **terms):
    return client.post("/api/offers", json={"request_id": request_id, "price": price} | terms)


def told(customer):
    """The titles of their notices, oldest first."""
    refresh()
    theirs = select(Notice.title).filter_by(customer_id=customer.id)
    return db.session.scalars(theirs.order_by(Notice.id)).all()


class Bidding:
    """`buyer`, `tunde` and `efe` are API clients. Tunde offers ₦9,500, and Efe ₦9,000."""

    def __init__(self):
        self.category, self.customer = make_category("Phones"), make_customer(name="Ada Ngozi Obi")
        self.seller, self.rival = make_seller("Tunde Phones"), make_seller("Efe Makes")
        people = (self.customer, self.seller.customer, self.rival.customer)
        self.buyer, self.tunde, self.efe = map(api_client, people)
        self.start()

    def start(self):
        self.id = data(ask(self.buyer), 201)["id"]
        self.api = f"/api/requests/{self.id}"
        self.tundes = data(offer(self.tunde, self.id, condition_notes="One scratch"), 201)["id"]
        self.efes = data(offer(self.efe, self.id, 9000), 201)["id"]

    def accept(self, offer_id=None):
        return self.buyer.post(f"/api/offers/{offer_id or self.tundes}/accept")

    def deal(self):
        """Accepts Tunde's offer, and gives the deal's address."""
        self.deal_id = data(self.accept())["deal"]["id"]
        return f"/api/deals/{self.deal_id}"


def bidding_starts(customer, seller):
    """Gives the customer an open deal and a completed one, and the pages that show them."""
    buyer, selling = api_client(customer), api_client(seller.customer)
    for _ in range(2):
        request_id = data(ask(buyer, category="cars"), 201)["id"]
        offer_id = data(offer(selling, request_id), 201)["id"]
        deal_id = data(buyer.post(f"/api/offers/{offer_id}/accept"))["deal"]["id"]
    data(buyer.put(f"/api/deals/{deal_id}/complete"))
    return [f"/account/deals/{deal_id - 1}", f"/account/deals/{deal_id}"]
