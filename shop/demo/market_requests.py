"""Sample requests: two that are open, and one that became a deal and earned a rating."""

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.demo.market_listings import sample_sellers
from shop.market.ratings.rating import NewRating, rate
from shop.market.requests.deals import accept_offer, complete_deal
from shop.market.requests.models import BuyRequest, Offer
from shop.market.requests.offers import NewOffer, make_offer
from shop.market.requests.posting import NewRequest, post_request
from shop.market.sellers.models import Seller

REQUESTER_EMAIL = "ngozi.buyer@example.com"


@atomic
def seed_requests() -> None:
    tunde, _halima, efe = sample_sellers()
    buyer = Customer(name="Ngozi Eze", email=REQUESTER_EMAIL)
    buyer.email_verified_at = clock.now()
    db.session.add(buyer)
    db.session.flush()

    laptop = _ask(buyer, "Phones and Laptops", "Lenovo", "ThinkPad T480", (150_000, 200_000))
    deal = accept_offer(buyer, _offer(tunde, laptop, 185_000).id)
    complete_deal(buyer, deal.id)
    words = "Sample data: the laptop was as described, and he came on time."
    rate(buyer, NewRating(deal_id=deal.id, rating=5, review_text=words))

    _ask(buyer, "Cars", "Toyota", "Corolla", (4_000_000, 5_500_000))
    phone = _ask(buyer, "Phones and Laptops", "Apple", "iPhone 13", (350_000, 420_000))
    _offer(tunde, phone, 410_000)
    _offer(efe, phone, 435_000)


def _ask(
    buyer: Customer, category: str, brand: str, model: str, budget: tuple[int, int]
) -> BuyRequest:
    wanted = {
        "category": category,
        "product_brand": brand,
        "product_model": model,
        "condition_pref": "used",
        "budget_min": budget[0],
        "budget_max": budget[1],
        "location_district": "Yaba",
        "location_city": "Lagos",
        "notes": "Sample data: this request and its buyer are invented.",
    }
    return post_request(buyer, NewRequest.parse(wanted))


def _offer(seller: Seller, request: BuyRequest, price: int) -> Offer:
    terms = {
        "request_id": request.id,
        "price": price,
        "availability": "Today",
        "condition_notes": "Sample data: a few light marks, and everything works.",
    }
    return make_offer(seller.customer, NewOffer.parse(terms))
