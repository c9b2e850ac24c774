from datetime import timedelta
from functools import partial
from random import Random

import pytest
from sqlalchemy import delete, update

from shop.core import clock
from shop.core.database import rows_changed, transaction
from shop.market.earnings.models import Entry, Share
from shop.market.settings import MarketSettings
from shop.payments.ledger import find_payment
from shop.payments.refunds.records import refundable
from shop.pricing.models import CouponKind
from shop.pricing.tax import TaxSettings
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.buying import Buyer, count, post_webhook
from tests.support.factories import PASSWORD, change, make_coupon, make_staff, naira
from tests.support.mailbox import run_jobs
from tests.support.racing import together
from tests.support.refunding import ask_refund, paying
from tests.support.selling import balance, ledger
from tests.support.visitors import api_client, data, page_client


def record(client, seller_id, kind, amount, key="one"):
    entry = {"kind": kind, "amount": amount, "note": "By transfer", "request_key": key}
    return client.post(f"/api/admin/earnings/{seller_id}/entries", json=entry)


def owe_the_store(market):
    """Tunde then owes ₦21,000."""
    data(ask_refund(market.staff, market.buy(market.phone), everything=True, by_hand=True), 201)


def test_a_refund_is_a_debt_until_it_fails_or_a_later_share_covers_it(market, gateway):
    order = market.buy()
    data(ask_refund(market.staff, order, {1: 1}), 201)
    assert ledger(market.tunde)[-2:] == [("refund", -21_000), ("commission", 2000)]
    run_jobs()
    post_webhook(gateway, gateway.finish_refund(gateway.refunds[0].id, "failed"), "refund.failed")
    assert ledger(market.tunde)[-2:] == [("refund_failed", 21_000), ("commission", -2000)]

    data(api_client(market.tunde.customer).post(f"/api/sales/{order.id}/deliver"))
    data(ask_refund(market.staff, order, {1: 1}), 201)
    assert (balance(market.tunde), balance(market.efe)) == (-naira(18_000), 0)  # He did deliver.
    assert market.share_in(paying(market.buy()).reference, market.tunde) == naira(1000)
    assert balance(market.tunde) == 0
    market.assert_agrees_with_gateway()


def test_refunding_the_delivery_of_a_gift_leaves_the_seller_their_price(market, gateway):
    make_coupon("GIFT", CouponKind.PERCENT, 10_000, covers_sellers=True)
    sent, unsent = (market.cart(market.phone).use_coupon("GIFT").pay(gateway) for _ in range(2))
    data(api_client(market.tunde.customer).post(f"/api/sales/{sent.id}/deliver"))
    data(ask_refund(market.staff, sent, delivery=True), 201)
    assert ledger(market.tunde)[-1] == ("refund", -3000)
    data(ask_refund(market.staff, unsent, delivery=True), 201)  # That calls its parcel off.
    assert ledger(market.tunde)[-2:] == [("refund", -23_000), ("commission", 2000)]
    market.assert_agrees_with_gateway()


def test_money_taken_back_without_naming_goods_falls_on_everyone(market, gateway):
    reference = paying(market.buy()).reference
    post_webhook(gateway, gateway.books.start_refund(reference, naira(3800)), "refund.pending")
    assert (balance(market.tunde), balance(market.efe)) == (-naira(1900), -naira(1000))
    dispute = gateway.open_dispute(reference)
    post_webhook(
        gateway, gateway.resolve_dispute(dispute.id, "auto-accepted"), "charge.dispute.resolve"
    )
    assert ledger(market.efe)[-2:] == [("dispute", -9900), ("commission", 900)]
    assert balance(market.efe) == -naira(10_000)
    market.assert_agrees_with_gateway()


def test_mixed_carts_agree_with_the_gateway_and_refund_to_nothing(market, gateway):
    dice, goods, orders = Random(8), [market.cap, market.phone, market.stool], []
    make_coupon("ODD", CouponKind.AMOUNT, 123_457, covers_sellers=True)
    make_coupon("MOST", CouponKind.PERCENT, 8333, covers_sellers=True)
    for _ in range(8):
        TaxSettings.change(
            enabled=True, rate=750, included=dice.random() < 0.5, on_delivery=dice.random() < 0.5
        )
        MarketSettings.change(commission_basis_points=dice.randrange(2000))
        buyer = Buyer()
        for product in dice.sample(goods, dice.randint(2, 3)):
            change(product.variants[0], price=dice.randrange(10_001, 3_000_000))
            buyer.add(product, dice.randint(1, 3))
        if code := dice.choice(["", "ODD", "MOST"]):
            buyer.use_coupon(code)
        orders.append(buyer.pay(gateway))
        order = dice.choice(orders)
        if left := refundable(order).lines:
            line = order.lines.index(dice.choice(left).line)
            data(ask_refund(market.staff, order, {line: 1}, delivery=dice.random() < 0.3), 201)
    market.assert_agrees_with_gateway()

    for order in orders:
        ask_refund(market.staff, order, everything=True)
    for seller in (market.tunde, market.efe):
        assert balance(seller) == -gateway.books.paid_to(seller.subaccount_code) < 0
    market.assert_agrees_with_gateway()


def test_payments_started_together_take_a_debt_once(market, gateway):
    owe_the_store(market)
    buyers = [market.cart(market.phone, market.stool) for _ in range(4)]
    assert together([buyer.try_checkout for buyer in buyers]) == [200] * 4
    references = list(gateway.transactions)[1:]
    shares = sorted(market.share_in(each, market.tunde) / 100 for each in references)
    assert shares == [0, 18_000, 19_500, 19_500]

    hooks = [gateway.webhook("charge.success", gateway.pay(each)) for each in references * 2]
    post = partial(buyers[0].client.application.test_client().post, "/api/webhooks/paystack")
    assert set(together([partial(post, data=body, headers=sent) for body, sent in hooks])) == {200}
    assert (balance(market.tunde), balance(market.efe)) == (0, 0)
    market.assert_agrees_with_gateway()


def test_two_tries_at_one_order_claim_a_debt_once(market, gateway):
    owe_the_store(market)
    buyer = market.cart(market.phone, market.stool)
    gateway.decline(declined := buyer.start())
    buyer.verify(declined)
    assert market.share_in(buyer.start(), market.tunde) == 0  # It takes ₦19,500 of the debt.
    assert market.share_in(market.cart(market.phone).start(), market.tunde) == naira(19_500)


def test_a_debt_taken_again_by_a_lapsed_payment_is_owed_back(market, gateway):
    owe_the_store(market)
    slow = market.cart(market.phone).start()
    change(find_payment(slow).order, expires_at=clock.now() - timedelta(seconds=1))
    market.buy(market.phone)
    gateway.pay(slow)
    post_webhook(gateway, slow)
    assert balance(market.tunde) == naira(21_000)
    assert data(market.staff.get("/api/admin/earnings?standing=owed"))["sellers"] == [
        {"seller_id": market.tunde.id, "business_name": "Tunde Phones", "balance": 21_000}
    ]

    assert "sellers_owed" in market.staff.get("/api/admin/dashboard").text
    under_way = market.cart(market.phone).start()
    assert market.share_in(under_way, market.tunde) == naira(21_865)
    assert record(market.staff, market.tunde.id, "paid_by_hand", 20_136).status_code == 409
    clients = [api_client(make_staff()) for _ in range(3)]
    pay = partial(record, seller_id=market.tunde.id, kind="paid_by_hand", amount=20_135)
    tries = [partial(pay, client, key=str(n)) for n, client in enumerate(clients)]
    assert together(tries) == [201, 409, 409]
    market.assert_agrees_with_gateway()


def test_staff_settle_a_debt_by_hand_and_nobody_else_can(market):
    owe_the_store(market)
    tunde, address = market.tunde, f"/admin/market/earnings/{market.tunde.id}"
    for client in (
        Buyer().client,
        api_client(tunde.customer),
        api_client(make_staff(Role.MODERATOR)),
    ):
        assert record(client, tunde.id, "written_off", 1).status_code in (401, 403)
    assert record(market.staff, tunde.id, "paid_by_hand", 1).status_code == 409
    assert record(market.staff, tunde.id, "repaid", 21_001).status_code == 409
    first, again = (data(record(market.staff, tunde.id, "repaid", 20_000), 201) for _ in range(2))
    assert first == again
    assert record(market.staff, tunde.id, "repaid", 5).status_code == 409

    forgiven = {"kind": "written_off", "amount": "1,000", "note": "Goodwill"}
    assert page_client(make_staff()).submit(address, forgiven).status_code == 303
    summary = data(api_client(tunde.customer).get("/api/earnings"))["summary"]
    assert (summary["paid"], summary["written_off"], summary["balance"]) == (1000, 1000, 0)
    assert data(api_client(market.efe.customer).get("/api/earnings"))["entries"] == []
    assert count(AuditEntry, target_type="seller") == 2
    market.assert_agrees_with_gateway()


def test_test_money_is_not_set_against_real_money(market, gateway, configure):
    owe_the_store(market)
    configure(paystack_secret_key="sk_live_practice")
    assert balance(market.tunde) == 0
    assert (market.tunde.can_be_paid, market.phone.for_sale) == (False, False)

    configure(paystack_secret_key=gateway.secret_key)  # A real debt outlasts a spell of testing.
    with transaction():
        rows_changed(update(Entry).values(mode="live"))
    proof = {"current_password": PASSWORD}
    closing = api_client(market.tunde.customer).post("/api/auth/account/close", json=proof)
    assert "You owe the store ₦21,000" in str(closing.json)


@pytest.mark.parametrize(
    ("tampering", "complaint"),
    [
        (update(Entry).filter_by(kind="commission").values(amount=-1), "-1 for commission"),
        (delete(Entry).filter_by(kind="split"), "0 for split"),
        (update(Entry).filter_by(kind="delivery").values(kind="refund"), "for refund"),
        (update(Entry).filter_by(kind="sale").values(mode="live"), "belongs to no share"),
        (update(Entry).filter_by(kind="sale").values(order_id=None), "not its payment's order"),
        (update(Entry).filter_by(kind="sale").values(kind="repaid"), "not as staff"),
        (update(Share).values(earned=1), "was to earn 1,"),
        (delete(Share), "has no share"),
    ],
)
def test_the_check_notices_a_wrong_row(market, oja, tampering, complaint):
    market.buy(market.phone)
    with transaction():
        rows_changed(tampering)
    check = oja("check")
    assert (check.exit_code, complaint in check.output) == (1, True)
