"""A sale whose buyer, seller or marketplace goes away part of the way through."""

from datetime import timedelta

from sqlalchemy import select

from shop.core import clock
from shop.core.database import db
from shop.notifications.models import Notification, Topic
from shop.payments.ledger import find_payment
from shop.payments.models import Problem
from tests.support.application import refresh
from tests.support.buying import Buyer, on_hand, post_webhook
from tests.support.factories import PASSWORD, change, naira
from tests.support.fulfilling import Desk
from tests.support.mailbox import run_jobs
from tests.support.refunding import ask_refund
from tests.support.selling import balance
from tests.support.visitors import api_client, data


def arrive(gateway, reference):
    gateway.pay(reference)
    post_webhook(gateway, reference)
    return find_payment(reference)


def orders_to_look_at():
    refresh()
    told = select(Notification).filter_by(type=Topic.REFUND_NEEDS_ATTENTION)
    return [each.data["order_id"] for each in db.session.scalars(told.order_by(Notification.id))]


def test_a_buyer_cannot_have_the_store_repay_what_a_seller_was_paid(market, gateway):
    """Or a seller could buy from themselves, cancel, and keep their share."""
    change(market.cap.variants[0], cost_price=naira(3000))
    order = market.buy(market.cap, market.phone)
    data(Buyer().client.post(f"/api/order-links/{order.token}/cancel"))
    run_jobs()
    assert (gateway.refunds, orders_to_look_at()) == ([], [order.id])
    assert (len(Desk().find(view="to_refund")), balance(market.tunde)) == (1, -naira(19_500))

    data(ask_refund(market.staff, order, everything=True), 201)
    run_jobs()
    assert [each.amount for each in gateway.refunds] == [naira(28_000)]
    assert (balance(market.tunde), on_hand(market.phone)) == (-naira(19_500), 99)
    assert data(market.staff.get("/api/admin/reports/sales"))["totals"]["margin"] in (0, None)
    market.assert_agrees_with_gateway()


def test_staff_hear_of_paid_orders_that_a_seller_can_no_longer_send(market, gateway, configure):
    delivered, unsent = market.buy(market.phone), market.buy()
    data(api_client(market.tunde.customer).post(f"/api/sales/{delivered.id}/deliver"))
    tundes, efes = (market.cart(each).start() for each in (market.phone, market.stool))
    ban = {"reason": "Stolen goods"}
    data(market.staff.put(f"/api/admin/people/{market.tunde.customer_id}/ban", json=ban))
    after_the_ban = arrive(gateway, tundes)
    configure(marketplace=False)
    after_closing = arrive(gateway, efes)
    assert orders_to_look_at() == [unsent.id, after_the_ban.order_id, after_closing.order_id]

    data(ask_refund(market.staff, after_closing.order, everything=True), 201)
    assert balance(market.efe) == -naira(12_000)
    market.assert_agrees_with_gateway()


def test_money_for_a_seller_who_has_left_is_recorded(market, gateway):
    reference = market.cart(market.phone).start()
    change(find_payment(reference).order, expires_at=clock.now() - timedelta(seconds=1))
    proof = {"current_password": PASSWORD}
    data(api_client(market.tunde.customer).post("/api/auth/account/close", json=proof))
    assert arrive(gateway, reference).problem is Problem.LATE
    assert balance(market.tunde) == -naira(21_000)
