from functools import partial

from shop.staff.roles import Role
from tests.support.bidding import told
from tests.support.factories import PASSWORD, make_customer, make_staff
from tests.support.racing import together
from tests.support.visitors import api_client, data, page_client


def rate(client, rating=5, **body):
    return client.post("/api/ratings", json={"rating": rating} | body)


def standing(client, seller):
    profile = data(client.get(f"/api/seller-profiles/{seller.id}"))
    return profile["rating_count"], profile["rating_avg"]


def test_completed_deals_earn_one_rating_each_and_the_average_follows(bidding, client):
    seller, ada, ratings = bidding.seller, bidding.buyer, []
    for stars, buyer in ((5, ada), (2, api_client(make_customer()))):
        bidding.buyer = buyer
        bidding.start()
        deal = bidding.deal()
        assert rate(buyer, deal_id=bidding.deal_id).json["code"] == "deal_not_completed"
        data(buyer.put(f"{deal}/complete"))
        ratings += [partial(rate, buyer, stars, deal_id=bidding.deal_id, review_text="<b>Hm")] * 2
    assert told(bidding.customer)[-1] == "How was Tunde Phones? Leave a rating"
    [awaited] = data(ada.get("/api/ratings/awaited"))["purchases"]
    for wrong in (0, 6, 4.5):
        assert rate(ada, wrong, deal_id=awaited["deal_id"]).status_code == 400
    assert rate(ada).status_code == 400

    assert together(ratings) == [201, 201, 409, 409]
    assert standing(client, seller) == (2, 3.5)
    assert data(ada.get("/api/ratings/awaited"))["purchases"] == []
    assert "&lt;b&gt;Hm" in client.get(seller.path).text

    listed = f"/api/seller-profiles/{seller.id}/ratings"
    harsh = next(each for each in data(client.get(listed))["ratings"] if each["rating"] == 2)
    complaint = {"target_type": "rating", "target_id": harsh["id"], "reason": "rude"}
    report_id = data(bidding.tunde.post("/api/reports", json=complaint), 201)["id"]
    moderator, verdict = (
        api_client(make_staff(Role.MODERATOR)),
        {"action": "remove", "notes": "Yes"},
    )
    data(moderator.put(f"/api/admin/reports/{report_id}/resolve", json=verdict))
    assert ratings[-1]().json["code"] == "already_rated"
    assert [each["author"] for each in data(client.get(listed))["ratings"]] == ["Ada O."]

    assert data(ada.get("/api/auth/account/data"))["other"]["seller_ratings"][0]["rating"] == 5
    data(ada.post("/api/auth/account/close", json={"current_password": PASSWORD}))
    [left] = data(client.get(listed))["ratings"]
    assert (left["author"], left["review_text"]) == ("A customer", "")
    assert standing(client, seller) == (1, 5)


def test_each_seller_in_an_order_is_rated_once_their_parcel_has_come(market, client):
    customer = make_customer()
    order, buyer = market.buy(customer=customer), api_client(customer)
    tunde = api_client(market.tunde.customer)
    tundes = {"order_id": order.id, "seller_id": market.tunde.id}
    assert rate(buyer, **tundes).json["code"] == "not_delivered"
    for step in ("ship", "deliver"):
        data(tunde.post(f"/api/sales/{order.id}/{step}"))
    assert told(customer)[-1] == "How was Tunde Phones? Leave a rating"
    assert rate(buyer, order_id=order.id).status_code == 400
    assert rate(buyer, order_id=order.id, seller_id=market.efe.id).status_code == 409
    assert rate(tunde, **tundes).status_code == 404

    pages, order_page = page_client(customer), f"/account/orders/{order.id}"
    assert pages.get(order_page).text.count("Rate the seller") == 1
    form = f"/account/rate?order_id={order.id}&seller_id={market.tunde.id}"
    assert pages.submit(form, {"rating": "4"}).location == order_page
    assert "Rate the seller" not in pages.get(order_page).text
    assert rate(buyer, **tundes).json["code"] == "already_rated"
    assert standing(client, market.tunde) == (1, 4)
