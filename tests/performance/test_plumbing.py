"""The short cuts under every request."""

import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from flask import Flask
from sqlalchemy import func, insert, select

from blueprints.core import lanes
from blueprints.core.tallies import Tallies
from shop.catalog.models import Category
from shop.core import clock
from shop.core.database import db, dialect, transaction
from shop.core.runtime import RESOURCES
from tests.support.buying import count
from tests.support.factories import make_category


@pytest.fixture
def on_postgresql():
    if dialect() != "postgresql":
        pytest.skip("Only PostgreSQL's connections are tuned")


def server_transaction_is_open():
    return bool(db.session.connection().connection.pgconn.transaction_status)


@pytest.mark.usefixtures("on_postgresql")
def test_only_a_read_outside_a_transaction_goes_without_one():
    db.session.execute(select(Category))
    assert not server_transaction_is_open()
    with transaction():
        db.session.execute(select(Category))
        assert server_transaction_is_open()


def test_a_write_outside_a_transaction_is_still_undone():
    db.session.execute(select(Category))
    db.session.execute(insert(Category).values(name="Fabric", slug="fabric"))
    db.session.execute(select(Category))
    assert count(Category) == 0


def test_rows_can_still_be_streamed():
    names = [make_category(name).name for name in "ABC"]
    query = select(Category.name).order_by(Category.id).execution_options(yield_per=1)
    assert list(db.session.scalars(query)) == names


@pytest.mark.usefixtures("on_postgresql")
def test_a_connection_that_the_server_closed_is_replaced(client):
    db.session.rollback()
    db.engine.dispose()
    with db.engine.connect() as other:
        ours = db.session.scalar(select(func.pg_backend_pid()))
        db.session.rollback()
        assert other.scalar(select(func.pg_terminate_backend(ours, 60_000)))
        assert client.get("/products").status_code == 200


def test_browsing_goes_on_while_buyers_fill_their_lane():
    app, entered, gateway = Flask("lanes"), threading.Semaphore(0), threading.Event()

    @app.post("/checkout")
    def wait_for_gateway():
        entered.release()
        gateway.wait()
        return "paid"

    app.get("/products/shirt")(lambda: "shirt")
    lanes.init_app(app)
    with ThreadPoolExecutor(20) as crowd:
        buyers = [crowd.submit(app.test_client().post, "/checkout") for _buyer in range(20)]
        try:
            assert all(entered.acquire(timeout=60) for _place in range(lanes.LANE_WIDTH))
            assert app.test_client().get("/products/shirt").text == "shirt"
            assert not entered.acquire(blocking=False)
        finally:
            gateway.set()
    assert [each.result().text for each in buyers] == ["paid"] * 20


def test_a_tally_starts_again_when_its_window_ends():
    tallies = Tallies()
    with time_machine.travel(clock.now().replace(microsecond=0), tick=False) as time:
        ends = clock.now().timestamp() + 60
        assert [tallies.incr(key, 60) for key in "aab"] == [1, 2, 1]
        time.shift(timedelta(seconds=59))
        assert (tallies.incr("a", 60), tallies.get_expiry("a")) == (3, ends)
        time.shift(timedelta(seconds=2))
        assert (tallies.get("b"), tallies.incr("a", 60)) == (0, 1)


def test_a_static_file_is_kept_for_a_year_at_its_fingerprinted_address(client):
    address = re.search(r'rel="icon" href="(/static/icon\.\w{10}\.svg)"', client.get("/").text)[1]
    with client.get(address) as marked, client.get("/static/icon.svg") as plain:
        assert (marked.data, marked.mimetype) == (plain.data, "image/svg+xml")
        assert marked.headers["Cache-Control"] == "public, max-age=31536000, immutable"
        assert plain.headers["Cache-Control"] == "max-age=86400, public"
    assert client.get("/static/icon.0123456789.svg").status_code == 404


def test_a_server_loads_no_client_that_it_does_not_use():
    script = """
import sys, types
from shop.core.queue import load_huey
load_huey(types.SimpleNamespace(redis_url="", database_url="sqlite://"))
print(*sorted({"huey", "redis", "psycopg"} & set(sys.modules)))
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=RESOURCES, text=True)
    assert loaded == "huey\n"
