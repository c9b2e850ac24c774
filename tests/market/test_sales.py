from functools import partial

from blueprints.demo import sample_payments
from shop.demo.market_listings import sample_sellers
from shop.demo.seed import seed
from shop.market.earnings.statement import summary_of
from shop.market.sales.finding import count_to_send
from shop.notices.models import Kind, Notice
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.application import refresh
from tests.support.buying import Buyer, assert_books_balance, count, on_hand
from tests.support.factories import make_customer, make_staff, naira
from tests.support.fulfilling import Desk
from tests.support.racing import together
from tests.support.refunding import ask_refund
from tests.support.selling import balance
from tests.support.visitors import api_client, data, page_client

TRACKING = {"carrier": "GIG", "tracking_number": "T-1"}


def step(seller, order, name, **body):
    return api_client(seller.customer).post(f"/api/sales/{order.id}/{name}", json=body)


def as_buyer(order, action, **body):
    return Buyer().client.post(f"/api/order-links/{order.token}/{action}", json=body)


def test_each_sender_moves_their_own_parcel_and_the_order_follows_the_slowest(market, mailbox):
    customer, desk = make_customer(), Desk()
    order = market.buy(customer=customer)
    sale = api_client(market.tunde.customer).get(f"/api/sales/{order.id}")
    assert [line["product_name"] for line in data(sale)["items"]] == ["Used phone"]
    assert data(sale)["recipient"]["phone"] == order.phone
    page = page_client(market.tunde.customer).get(f"/sell/orders/{order.id}").text
    for secret in (order.email, order.token, "Iroko", "Fila Cap"):
        assert secret not in sale.text + page
    assert [each["name"] for each in desk.read(order, "/packing-slip")["items"]] == ["Fila Cap"]

    assert desk.find(view="to_pack") == [order.id]
    assert desk.do("pack", order)["fulfilment_status"] == "unfulfilled"
    assert (desk.find(view="to_pack"), desk.find(view="to_ship")) == ([], [order.id])
    desk.do("ship", order, carrier="Our rider")
    assert desk.find(view="to_ship") == []
    for _ in range(2):
        assert data(step(market.tunde, order, "ship", **TRACKING))["stage"] == "on_its_way"
    assert count(Notice, kind=Kind.SHIPMENT) == 1
    assert sum("T-1" in mail.text for mail in mailbox.to(order.email)) == 1
    assert desk.do(f"sellers/{market.efe.id}/ship", order)["fulfilment_status"] == "shipped"
    assert count(AuditEntry, action="order.shipped") == 2

    data(step(market.tunde, order, "deliver"))
    assert step(market.tunde, order, "ship").status_code == 409
    data(step(market.efe, order, "deliver"))
    assert desk.do("deliver", order)["fulfilment_status"] == "delivered"
    parcels = data(api_client(customer).get(f"/api/orders/{order.id}"))["parcels"]
    assert [each["carrier"] for each in parcels] == ["Our rider", "GIG", ""]


def test_only_its_seller_and_the_orders_staff_reach_a_parcel(market):
    order, desk = market.buy(market.phone), Desk()
    assert (desk.find(view="to_pack"), desk.try_to("ship", order).status_code) == ([], 409)
    others = {
        401: [Buyer().client],
        403: [api_client(make_customer())],
        404: [api_client(market.efe.customer)],
    }
    others[401] += [market.staff, api_client(make_staff(Role.MODERATOR))]
    for status, clients in others.items():
        for client in clients:
            assert client.get(f"/api/sales/{order.id}").status_code == status
            for name in ("ship", "deliver"):
                assert client.post(f"/api/sales/{order.id}/{name}").status_code == status
    assert page_client(market.efe.customer).get(f"/sell/orders/{order.id}").status_code == 404
    for_tunde = f"sellers/{market.tunde.id}/deliver"
    assert Desk(make_staff(Role.MODERATOR)).try_to(for_tunde, order).status_code == 403
    assert step(market.tunde, order, "ship", tracking_url="javascript:1").status_code == 400
    assert count_to_send(market.tunde) == 1

    browser = page_client(market.tunde.customer)
    assert browser.submit(f"/sell/orders/{order.id}", TRACKING).status_code == 303
    assert desk.read(order)["parcels"][0]["tracking_number"] == "T-1"


def test_refunded_goods_are_called_off_and_only_sent_goods_come_back(market):
    order, desk = market.buy(), Desk()
    cap, phone, _stool = ({"line_id": line.id, "quantity": 1} for line in order.lines)
    data(step(market.tunde, order, "deliver"))
    assert as_buyer(order, "cancel").status_code == desk.try_to("cancel", order).status_code == 409
    assert as_buyer(order, "returns", items=[cap], reason="Too small").status_code == 400
    asked = data(as_buyer(order, "returns", items=[phone], reason="Cracked"), 201)
    desk.do(f"returns/{asked['id']}/accept", order)
    assert balance(market.tunde) == -naira(18_000)

    data(ask_refund(market.staff, order, {0: 1, 2: 1}), 201)
    assert (desk.find(view="to_pack"), desk.read(order)["fulfilment_status"]) == ([], "delivered")
    assert step(market.efe, order, "ship").status_code == 409
    sale = data(api_client(market.efe.customer).get(f"/api/sales/{order.id}"))
    assert (sale["stage"], sale["recipient"]) == ("called_off", None)
    market.assert_agrees_with_gateway()


def test_a_parcel_is_sent_or_cancelled_and_never_both(market):
    for _ in range(3):
        order, stock, owed = market.buy(), on_hand(market.phone), balance(market.tunde)
        ship = partial(api_client(market.tunde.customer).post, f"/api/sales/{order.id}/ship")
        cancel = partial(Buyer().client.post, f"/api/order-links/{order.token}/cancel")
        assert together([ship, cancel]) == [200, 409]
        refresh()
        was_cancelled = order.status == "cancelled"
        assert on_hand(market.phone) == stock + was_cancelled
        assert balance(market.tunde) == owed - was_cancelled * naira(19_000)
    market.assert_agrees_with_gateway()


def test_the_sample_sale_agrees_with_the_practice_gateway(gateway):
    seed()
    sample_payments.enter_in(gateway.books)
    assert_books_balance()
    for seller in sample_sellers()[::2]:
        assert summary_of(seller).paid == gateway.books.paid_to(seller.subaccount_code) > 0
