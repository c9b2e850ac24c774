"""Checkout with and without 200 idle chat sockets.

python -m benchmarks.idle_sockets --server postgresql://postgres@127.0.0.1/postgres

Each socket is a different customer's, authenticated and subscribed. A checkout is the flash sale's:
add to cart, the form, paying and coming back. Here the gateway answers at once, so that waiting for
it hides nothing. Rounds alternate, which spreads any drift in the machine over both figures.
"""

import itertools
import json
import logging
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from statistics import median

import click
from sqlalchemy import func, select
from websockets.sync.client import ClientConnection, connect
from werkzeug.serving import make_server

from benchmarks import servers, stores
from benchmarks.flash_sale import KEY, Buyer
from benchmarks.load import HOST
from benchmarks.sample_data import Size
from benchmarks.tables import conclude, show_table
from blueprints.demo.gateway.app import create_gateway
from blueprints.demo.gateway.books import Books
from shop.accounts.models import Customer
from shop.auth.logins import Device, start_login
from shop.auth.models import Channel
from shop.core.database import db, dialect, transaction
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.orders.models import Order, OrderStatus

SOCKETS = 200
BUYERS_AT_ONCE, UNITS = 4, 100_000
ROUNDS, ROUND_SECONDS = 6, 3
MOST_RATIO = 1.2
SIZE = Size(products=1000, customers=SOCKETS)

_numbers = itertools.count()


@contextmanager
def gateway() -> Iterator[str]:
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    server = make_server(HOST, 0, create_gateway(Books(), KEY), threaded=True)
    threading.Thread(target=server.serve_forever).start()
    try:
        yield f"http://{HOST}:{server.port}"
    finally:
        server.shutdown()


def ask(socket: ClientConnection, expected: str, **frame: str) -> None:
    socket.send(json.dumps(frame))
    if json.loads(reply := socket.recv(60))["type"] != expected:
        raise click.ClickException(f"A socket was answered with {reply!r}")


@contextmanager
def idle_sockets(port: int, tokens: Sequence[str]) -> Iterator[None]:
    with ExitStack() as stack:
        url, sockets = f"ws://{HOST}:{port}/ws", []
        for token in tokens:
            socket = stack.enter_context(connect(url, proxy=None, ping_interval=None))
            ask(socket, "authenticated", type="auth", token=token)
            ask(socket, "subscribed", type="subscribe", channel="conversations")
            sockets.append(socket)
        yield
        for socket in sockets:  # The round counts only if they stayed open.
            ask(socket, "pong", type="ping")


def checkouts(port: int) -> list[float]:
    """The milliseconds that each of a round's checkouts took."""
    deadline = time.perf_counter() + ROUND_SECONDS

    def keep_buying(_: int) -> list[float]:
        timings = []
        while time.perf_counter() < deadline:
            buyer = Buyer(next(_numbers), port)
            buyer.arrive()
            started = time.perf_counter()
            buyer.buy()
            timings.append((time.perf_counter() - started) * 1000)
        return timings

    with ThreadPoolExecutor(BUYERS_AT_ONCE) as crowd:
        return list(itertools.chain(*crowd.map(keep_buying, range(BUYERS_AT_ONCE))))


@click.command()
@click.option("--server", default=stores.SQLITE, help=stores.SERVER_HELP)
@click.option("--redis", default="", help="A Redis URL that nothing else uses.")
def main(server: str, redis: str) -> None:
    """Exits with 1 if a target is missed."""
    click.echo(servers.machine())
    without: list[float] = []
    beside: list[float] = []
    with stores.sample_store(server, SIZE) as store, store.app.app_context(), gateway() as url:
        with transaction():
            stock.set_on_hand(1, UNITS, Reason.COUNTED)
            customers = db.session.scalars(select(Customer)).all()
            tokens = [start_login(customer, Device(Channel.API)) for customer in customers]
        settings = {"paystack_api_url": url, "paystack_secret_key": KEY, "redis_url": redis}
        with servers.oja(store.settings, marketplace=True, **settings) as running:
            warming = checkouts(running.port)
            for _ in range(ROUNDS):
                without += checkouts(running.port)
                with idle_sockets(running.port, tokens):
                    beside += checkouts(running.port)
        paid = db.session.scalar(select(func.count()).where(Order.status == OrderStatus.COMPLETED))
        name = dialect()
    ratio = median(beside) / median(without)
    show_table(
        ["Database", "Checkouts", "Median ms", f"With {SOCKETS} sockets", "Ratio"],
        [[name, paid, f"{median(without):.0f}", f"{median(beside):.0f}", f"{ratio:.2f}"]],
    )
    conclude(
        {
            "every checkout was paid for": paid == len(warming + without + beside),
            f"checkout is at most {MOST_RATIO - 1:.0%} slower": ratio <= MOST_RATIO,
        }
    )


if __name__ == "__main__":
    main()
