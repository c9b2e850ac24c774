"""Any order of cart, hold, pay, expire, refund and cancel keeps the drill's invariants."""

import shutil
from datetime import timedelta
from itertools import count

import time_machine
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from sqlalchemy import select

from blueprints.demo.gateway.records import Records
from drill.invariants import Promises, broken
from shop.catalog.models import Variant
from shop.core import clock
from shop.core.database import db
from shop.core.runtime import config
from shop.inventory.stock import units_held
from shop.notifications.mail import mail_folder
from shop.payments.ledger import find_payment
from shop.payments.reconciliation import reconcile_all
from tests.support.application import refresh
from tests.support.buying import Buyer, assert_books_balance, post_webhook
from tests.support.databases import empty_tables
from tests.support.factories import make_coupon, make_product, make_staff
from tests.support.refunding import ask_refund
from tests.support.visitors import api_client, data

SHOPPERS = st.integers(0, 2)
ANY = st.integers(0, 5)


def pick(items, number):
    return items[number % len(items)]


class Store(RuleBasedStateMachine):
    """Three shoppers want four shirts and a coupon that can be used once."""

    def __init__(self, gateway, mailbox, traveller):
        super().__init__()
        refresh()
        db.session.expunge_all()
        empty_tables()
        shutil.rmtree(mail_folder(), ignore_errors=True)
        gateway.books.records = Records()
        self.gateway, self.books = gateway, gateway.books
        self.mailbox, self.traveller = mailbox, traveller
        self.variant_id = make_product(quantity=4).variants[0].id
        make_coupon("ONCE", max_uses=1)
        self.staff = api_client(make_staff())
        self.buyers = [Buyer(email=f"buyer{n}@example.com") for n in range(3)]
        self.unpaid = {}  # Reference: its buyer.
        self.told = Promises()
        self.keys = (f"refund-{n}" for n in count())

    @rule(who=SHOPPERS, units=st.integers(1, 2), coupon=st.booleans())
    def fill_cart_and_hold(self, who, units, coupon):
        buyer = self.buyers[who]
        line = {"variant_id": self.variant_id, "quantity": units}
        assert buyer.client.post("/api/cart/add", json=line).status_code in (200, 400)
        if coupon:
            assert buyer.client.put("/api/cart/coupon", json={"code": "ONCE"}).status_code < 500
        started = buyer.try_checkout()
        assert started.status_code in (200, 400, 409)
        if started.status_code == 200:
            self.unpaid[data(started)["transaction_reference"]] = buyer

    @precondition(lambda self: self.unpaid)
    @rule(which=ANY, news=st.sampled_from(["return", "both", "webhook", "none"]))
    def pay(self, which, news):
        reference = pick(list(self.unpaid), which)
        buyer = self.unpaid.pop(reference)
        self.books.pay(reference)
        if news in ("webhook", "both"):
            assert post_webhook(self.gateway, self.books.transaction(reference)).status_code == 200
        if news in ("return", "both") and buyer.verify(reference).status_code == 200:
            self.told.paid.append(reference)

    @precondition(lambda self: self.unpaid)
    @rule()
    def expire(self):
        self.traveller.shift(timedelta(seconds=config.stock_hold_seconds + 1))

    @precondition(lambda self: self.told.paid)
    @rule(which=ANY, restock=st.booleans())
    def refund(self, which, restock):
        order, key = find_payment(pick(self.told.paid, which)).order, next(self.keys)
        for _click in range(2):
            reply = ask_refund(self.staff, order, {0: 1}, request_key=key, restock=restock)
            assert reply.status_code < 500
        if reply.status_code < 300:
            self.told.refunded.append(key)

    @precondition(lambda self: self.told.paid)
    @rule(which=ANY)
    def cancel(self, which):
        order_id = find_payment(pick(self.told.paid, which)).order_id
        data(self.staff.post(f"/api/admin/orders/{order_id}/cancel", json={}))
        self.told.cancelled.append(order_id)

    @invariant()
    def no_more_is_held_than_is_there(self):
        refresh()
        assert db.session.scalar(select(Variant.on_hand - units_held(Variant.id))) >= 0

    def teardown(self):
        reconcile_all()
        mail = [(it.to, it.subject, it.message["Message-ID"]) for it in self.mailbox.all()]
        assert broken(self.books.records, mail, self.told, {self.variant_id: 4}) == []
        assert_books_balance()


def test_money_and_stock_add_up_after_any_sequence(gateway, mailbox):
    with time_machine.travel(clock.now()) as traveller:
        run_state_machine_as_test(
            lambda: Store(gateway, mailbox, traveller),
            settings=settings(max_examples=6, stateful_step_count=15),
        )
