"""The store while something it depends on is slow or down."""

import contextvars
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import requests
import time_machine
from sqlalchemy import exc, select

from shop.core import clock
from shop.core.database import atomic, db, dialect, locked, transaction
from shop.core.outbox import RETRY_SECONDS
from shop.notifications.mail import Letter, send_mail
from shop.notifications.models import Notification
from shop.orders.models import OrderLine
from shop.pricing.models import Coupon
from shop.setup import failing
from shop.staff.roles import Role
from tests.support.application import refresh
from tests.support.buying import Buyer, assert_books_balance
from tests.support.factories import ADDRESS, make_coupon, make_product, make_staff
from tests.support.fulfilling import unpaid_order
from tests.support.mailbox import run_jobs
from tests.support.servers import free_port, serving, wait_until
from tests.support.smtp import mail_server
from tests.support.visitors import api_client, data, page_client, refusal

FAILING = "/api/admin/settings/failing-jobs"


@pytest.mark.parametrize("fault", ["drop", "429", "502", "html"])
def test_with_paystack_down_checkout_says_so_and_keeps_the_cart(gateway, fault):
    buyer = Buyer().add(make_product(quantity=2), 2)
    before = buyer.cart()
    gateway.fail_next(fault, "/transaction/initialize")
    assert refusal(buyer.try_checkout()) == (503, "Payment service unavailable")
    assert buyer.cart() == before
    assert buyer.pay(gateway).items_count == 2
    assert_books_balance()


def test_others_browse_and_fill_carts_while_paystack_hangs(production_server, gateway, configure):
    product = make_product(quantity=100)
    line, page = {"variant_id": product.variants[0].id, "quantity": 1}, f"/products/{product.slug}"
    waiting, answer = [], threading.Event()

    def hanging(environ, start_response):
        waiting.append(environ["PATH_INFO"])
        answer.wait()
        return gateway(environ, start_response)

    def buy(store):
        token = requests.post(f"{store}/api/cart/add", json=line).json()["data"]["cart_token"]
        body, headers = {"shipping": ADDRESS}, {"X-Cart-Token": token}
        return requests.post(f"{store}/api/checkout/guest", json=body, headers=headers).status_code

    with serving(hanging) as paystack:
        configure(paystack_api_url=paystack)
        with production_server() as store, ThreadPoolExecutor(4) as buyers:
            try:
                checkouts = [buyers.submit(buy, store) for _ in range(4)]  # More than its workers.
                wait_until(lambda: waiting.count("/transaction/initialize") == 4)
                assert requests.get(store + page).status_code == 200
                assert requests.post(f"{store}/api/cart/add", json=line).status_code == 200
                assert [each.done() for each in checkouts] == [False] * 4
            finally:
                answer.set()
            assert [each.result() for each in checkouts] == [200] * 4


def in_thread(pool, app, function, *arguments):
    def run():
        with app.app_context():
            return function(*arguments)

    return pool.submit(contextvars.Context().run, run)


def test_the_loser_of_a_deadlock_is_run_again(app):
    if dialect() == "sqlite":
        pytest.skip("SQLite's writers take turns, so they cannot deadlock")
    ids = [make_coupon(code, value=0).id for code in ("A", "B")]
    holding, tries = {each: threading.Event() for each in ids}, []

    @atomic
    def add_one_to_both(first, second):
        tries.append(first)
        db.session.scalar(locked(select(Coupon).filter_by(id=first))).value += 1
        holding[first].set()
        assert holding[second].wait(60)
        db.session.scalar(locked(select(Coupon).filter_by(id=second))).value += 1

    with ThreadPoolExecutor(2) as pool:
        for each in [in_thread(pool, app, add_one_to_both, *way) for way in (ids, ids[::-1])]:
            each.result()
    refresh()
    assert len(tries) >= 3
    assert db.session.scalars(select(Coupon.value)).all() == [2, 2]


def test_a_write_waits_its_turn_at_a_busy_sqlite_database(app):
    if dialect() != "sqlite":
        pytest.skip("Only SQLite has one lock for all writers")
    other = sqlite3.connect(db.engine.url.database)
    other.execute("BEGIN IMMEDIATE")
    with ThreadPoolExecutor(1) as pool:
        write = in_thread(pool, app, lambda: make_coupon("PATIENT").code)
        with pytest.raises(TimeoutError):
            write.result(0.3)
        other.close()
        assert write.result() == "PATIENT"


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (exc.OperationalError("SELECT 1", None, OSError("server closed the connection")), 503),
        (exc.TimeoutError("QueuePool limit reached"), 503),
        (ZeroDivisionError("a fault of our own"), 500),
    ],
)
def test_a_database_lost_while_the_answer_is_written_is_a_503(app, monkeypatch, error, status):
    def fail(_line):
        raise error

    order, staff = unpaid_order(), api_client(make_staff())
    monkeypatch.setitem(app.config, "PROPAGATE_EXCEPTIONS", False)
    monkeypatch.setattr(OrderLine, "subtotal", property(fail))  # Read by a nested schema.
    assert staff.get(f"/api/admin/orders/{order.id}").status_code == status


@pytest.fixture
def traveller():
    with time_machine.travel(clock.now().replace(hour=1), tick=False) as traveller:
        yield traveller


@pytest.fixture
def port(configure, traveller):
    """Of a mail server that is down, and has failed to take one letter."""
    configure(mail_server="127.0.0.1", mail_port=(port := free_port()))
    with transaction():
        send_mail("ada@example.com", Letter(subject="Hello", paragraphs=["Hello"]))
    run_jobs(may_fail=True)
    return port


def fail_again(traveller, waits):
    for seconds in waits:
        traveller.shift(timedelta(seconds=seconds))
        run_jobs(may_fail=True)


def notifications():
    failing.watch()
    run_jobs(may_fail=True)
    return db.session.scalars(select(Notification.message)).all()


def test_failed_mail_is_tried_again_after_ten_seconds(port, traveller):
    with mail_server(port) as inbox:
        fail_again(traveller, [9])
        assert inbox == []
        fail_again(traveller, [1])
    assert [each.rcpt_tos for each in inbox] == [["ada@example.com"]]


def test_mail_that_keeps_failing_is_shown_and_staff_are_told_once_a_day(port, traveller):
    owner = make_staff()
    api, pages = api_client(owner), page_client(owner)
    fail_again(traveller, RETRY_SECONDS[:2])
    assert data(api.get(FAILING)) == {"failing_jobs": []}
    assert "keeps failing" not in pages.get("/admin/settings/mail").text
    assert notifications() == []

    fail_again(traveller, RETRY_SECONDS[2:3])
    [work] = data(api.get(FAILING))["failing_jobs"]
    assert (work["name"], work["count"], work["given_up"]) == ("Sending mail", 1, 0)
    assert "ConnectionRefusedError" in work["last_error"]
    assert "ConnectionRefusedError" in pages.get("/admin/settings/mail").text
    told = ["This keeps failing: Sending mail. See Settings, under Mail."]
    assert (notifications(), notifications()) == (told, told)
    traveller.shift(timedelta(days=1))
    assert notifications() == told * 2


@pytest.mark.parametrize("on_page", [True, False])
def test_staff_can_revive_what_was_given_up(port, traveller, monkeypatch, on_page):
    monkeypatch.setattr("shop.core.outbox.RETRY_SECONDS", (1, 1, 1))
    fail_again(traveller, (10, 1, 1))  # Its first wait was set before.
    owner = make_staff()
    api = api_client(owner)
    assert data(api.get(FAILING))["failing_jobs"][0]["given_up"] == 1
    assert api_client(make_staff(Role.FULFILMENT)).post(f"{FAILING}/retry").status_code == 403
    if on_page:
        assert page_client(owner).submit("/admin/settings/failing-jobs/retry").status_code == 303
    else:
        assert data(api.post(f"{FAILING}/retry")) == {"retried": 1}
    with mail_server(port) as inbox:
        run_jobs()
    assert len(inbox) == 1
    assert data(api.get(FAILING)) == {"failing_jobs": []}
