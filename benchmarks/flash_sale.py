"""200 buyers at once for 50 units, while others look at product pages.

python -m benchmarks.flash_sale --server postgresql://postgres@127.0.0.1/postgres --server sqlite

Each buyer uses the pages as a browser would: add to cart, the checkout form, paying at the practice
gateway, and coming back. The gateway answers the store after 500 ms, and also sends webhooks.
"""

import logging
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

import click
from sqlalchemy import func, select
from werkzeug.serving import make_server

from benchmarks import load, servers, stores, workloads
from benchmarks.load import HOST, Call, Run, Workload
from benchmarks.sample_data import Size
from benchmarks.tables import conclude, show_table
from blueprints.demo.gateway import webhooks
from blueprints.demo.gateway.app import create_gateway
from blueprints.demo.gateway.books import Books
from blueprints.demo.gateway.records import Subject
from shop.catalog.models import Variant
from shop.core.database import db, transaction
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.orders.models import Order, OrderStatus
from shop.payments.books import discrepancies

BUYERS, UNITS = 200, 50
GATEWAY_SECONDS = 0.5
ONLOOKERS = 4  # Connections that ask for one product page after another, without a pause.
MOST_P99 = 250
SIZE = Size(products=1000)
KEY = "sk_test_benchmark"
ADDRESS = {
    "first_name": "Ada",
    "last_name": "Obi",
    "phone": "0803 123 4567",
    "address": "1 Sample Street",
    "city": "Ikeja",
    "state": "Lagos",
    "country": "Nigeria",
}


@dataclass
class Buyer:
    number: int
    port: int
    cookies: SimpleCookie = field(default_factory=SimpleCookie)
    statuses: list[int] = field(default_factory=list)
    token: str = ""

    def visit(
        self, path: str, form: dict[str, str] | None = None, port: int = 0
    ) -> tuple[str, str]:
        """The page, and where it redirects to."""
        headers = workloads.FORM | {
            "X-Forwarded-For": workloads.address(self.number),
            "Cookie": "; ".join(f"{name}={each.value}" for name, each in self.cookies.items()),
        }
        body = form and urlencode(form | {"csrf_token": self.token})
        connection = HTTPConnection(HOST, port or self.port, timeout=120)
        connection.request("POST" if form else "GET", path, body or None, headers)
        reply = connection.getresponse()
        page = reply.read().decode()
        connection.close()
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        self.statuses.append(reply.status)
        return page, reply.headers.get("Location", "")

    def arrive(self) -> None:
        self.token = workloads.hidden_value(self.visit("/products/product-1")[0], "csrf_token")

    def buy(self) -> None:
        self.visit("/cart/add", {"variant_id": "1", "quantity": "1"})
        page, turned_away = self.visit("/checkout")
        if turned_away:
            return
        total = workloads.hidden_value(page, "expected_total")
        details = {"email": f"buyer{self.number}@example.com", "expected_total": total}
        pay_page = urlsplit(self.visit("/checkout", ADDRESS | details)[1])
        if pay_page.port:
            back = urlsplit(self.visit(pay_page.path, {"outcome": "pay"}, pay_page.port)[1])
            self.visit(self.visit(f"{back.path}?{back.query}")[1])


@contextmanager
def slow_gateway(books: Books) -> Iterator[str]:
    app = create_gateway(books, KEY)

    def slowly(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["PATH_INFO"].startswith("/transaction"):
            time.sleep(GATEWAY_SECONDS)
        return app(environ, start_response)

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    server = make_server(HOST, 0, slowly, threaded=True)
    threading.Thread(target=server.serve_forever).start()
    try:
        yield f"http://{HOST}:{server.port}"
    finally:
        server.shutdown()


def rush(port: int, books: Books, buyers: list[Buyer]) -> tuple[float, Run]:
    """How long it took until every buyer had an answer, and how product pages fared meanwhile."""
    deliveries: list[threading.Thread] = []

    def announce(event: str, subject: Subject) -> None:
        body = webhooks.event_body(books, event, subject)
        url = f"http://{HOST}:{port}/api/webhooks/paystack"
        deliveries.append(webhooks.send(url, body, webhooks.original_headers(body, KEY)))

    books.announce = announce
    # Every other look is at the product on sale.
    paths = (f"/products/product-{n}" for other in range(2, 102) for n in (1, other))
    pages = Workload(workloads.from_many(map(Call, paths)), 'class="buy stack"')
    load.run(port, pages, seconds=2)
    for buyer in buyers:
        buyer.arrive()
    onlookers = load.start(port, pages, seconds=300, connections=ONLOOKERS)
    try:
        time.sleep(0.1)  # For wrk to connect.
        started = time.perf_counter()
        with ThreadPoolExecutor(len(buyers)) as crowd:
            list(crowd.map(Buyer.buy, buyers))
        seconds = time.perf_counter() - started
    finally:
        onlookers.send_signal(signal.SIGINT)
    for delivery in deliveries:
        delivery.join()
    return seconds, load.finish(onlookers)


def sale(server: str, targets: dict[str, bool]) -> list[object]:
    books = Books()
    with stores.sample_store(server, SIZE) as store, store.app.app_context():
        with transaction():
            stock.set_on_hand(1, UNITS, Reason.COUNTED)
        with (
            slow_gateway(books) as url,
            servers.oja(store.settings, paystack_api_url=url, paystack_secret_key=KEY) as running,
        ):
            buyers = [Buyer(number, running.port) for number in range(BUYERS)]
            seconds, pages = rush(running.port, books, buyers)
            mebibytes = running.worker_mebibytes()
        name, faults = store.database_name, list(discrepancies())
        sold = db.session.scalar(select(func.count()).where(Order.status == OrderStatus.COMPLETED))
        left = db.session.get_one(Variant, 1).on_hand
    charged = sum(each.paid for each in books.records.transactions.values())
    errors = sum(status >= 500 for buyer in buyers for status in buyer.statuses)
    targets[f"{name}: exactly {UNITS} sold and charged"] = (sold, charged, left) == (
        UNITS,
        UNITS,
        0,
    )
    targets[f"{name}: money and stock add up"] = not faults
    targets[f"{name}: no 5xx, and no wrong page"] = not errors and not pages.wrong
    targets[f"{name}: product pages with a p99 under {MOST_P99} ms"] = pages.p99 < MOST_P99
    figures = (f"{each:.0f}" for each in (pages.rate, pages.p50, pages.p99, mebibytes))
    return [name, sold, errors, f"{seconds:.1f}", f"{charged / seconds:.1f}", *figures]


@click.command()
@click.option("--server", "addresses", multiple=True, default=["sqlite"], help=stores.SERVER_HELP)
def main(addresses: tuple[str, ...]) -> None:
    """Exits with 1 if a target is missed."""
    click.echo(servers.machine())
    targets: dict[str, bool] = {}
    rows = [sale(address, targets) for address in addresses]
    pages = ("Product pages/s", "p50 ms", "p99 ms")
    show_table(["Database", "Sold", "5xx", "Seconds", "Checkouts/s", *pages, "Worker MiB"], rows)
    conclude(targets)


if __name__ == "__main__":
    main()
