"""Each main page in a store of 100,000 products, 100,000 customers and 500,000 orders, and in one
of a tenth that size.

python -m benchmarks.scale --server postgresql://postgres@127.0.0.1/postgres

Requests are made one at a time, in this process, to each store in turn.
"""

import re
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import click
import requests
from flask import Flask
from flask.testing import FlaskClient

from benchmarks import servers, stores, workloads
from benchmarks.load import HOST
from benchmarks.sample_data import Size
from benchmarks.stores import SampleStore
from benchmarks.tables import conclude, show_table
from shop.accounts.models import Customer
from shop.core.database import db
from shop.staff.models import Staff

SIZES = (Size(10_000, 10_000, 50_000), Size(100_000, 100_000, 500_000))
MOST_SLOWDOWN, MOST_MILLISECONDS = 2, 200

Timings = dict[str, list[float]]  # By page: the milliseconds at each size.

STOREFRONT = (
    "/",
    "/products/product-4321",
    "/products",
    "/products?in_stock=true",
    "/categories/category-7",
    "/categories/category-7?in_stock=true&sort_by=price",
    "/search?q=indigo+kaftan",
    "/search?q=kaftn",
    "/search?q=batches",  # In every product's description.
)
MARKET = ("/listings", "/listings?search=indigo+kaftan", "/listings/321", "/sellers/7")
SIGNED_IN = (
    "/account",
    "/account/orders",
    "/admin",
    "/admin/orders",
    "/admin/orders?view=to_pack",
    "/admin/orders?q=customer4321@",
    "/admin/orders/4321",
    "/admin/payments",
    "/admin/products",
    "/admin/products?q=indigo+kaftan",
    "/admin/products?sort=name",
    "/admin/products?sort=price",
    "/admin/products?stock=out",
    "/admin/customers",
    "/admin/customers?q=customer4321@",
    "/admin/customers?sort=name",
    "/admin/customers?sort=spent",
    "/admin/reviews",
    "/admin/audit-log",
    "/admin/reports",
    "/admin/reports?by=product",
)


class Visitors:
    def __init__(self, store: SampleStore) -> None:
        self.store = store
        self._signed_in = {
            "admin": workloads.signed_in(store.app, Staff),
            "account": workloads.signed_in(store.app, Customer),
        }

    def client_for(self, path: str) -> FlaskClient:
        self.store.settings.marketplace = path in MARKET
        return self._signed_in.get(path.split("/")[1]) or self.store.app.test_client()

    def milliseconds(self, path: str, cached: bool) -> float:
        client, self.store.settings.cache_enabled = self.client_for(path), cached
        started = time.perf_counter()
        status = client.get(path).status_code
        if status != 200:
            raise click.ClickException(f"{path} answered {status}")
        return 1000 * (time.perf_counter() - started)


def medians(both: list[Visitors], path: str, cached: bool, rounds: int) -> list[float]:
    times = [[each.milliseconds(path, cached) for each in both] for _round in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def plans(app: Flask, client: FlaskClient, path: str) -> Iterator[str]:
    """How the database ran each of the page's statements."""
    with workloads.counting_sql(app) as statements:
        client.get(path)
    with app.app_context(), db.engine.connect() as connection:
        verbs = {
            "postgresql": "EXPLAIN ANALYZE",
            "mysql": "ANALYZE",
            "sqlite": "EXPLAIN QUERY PLAN",
        }
        for sql, values in statements:
            given: Any = values
            rows = connection.exec_driver_sql(f"{verbs[connection.dialect.name]} {sql}", given)
            yield "\n".join([sql, *("    " + " ".join(map(str, row)) for row in rows)])


def peak_mebibytes(visitors: Visitors, size: Size) -> float:
    """Of a worker that has served the last page of the longest lists, and the whole catalogue."""
    paths = (
        f"/products?page={size.products // 24}",
        f"/admin/orders?page={size.orders // 20}",
        "/admin/products/export?format=csv",
        "/feeds/google.xml",
    )
    browser = requests.Session()
    browser.trust_env = False
    browser.headers.update(workloads.cookies_of(visitors.client_for("/admin")))
    with servers.oja(visitors.store.settings) as server:
        for path in paths:
            reply = browser.get(f"http://{HOST}:{server.port}{path}", allow_redirects=False)
            if reply.status_code != 200:
                raise click.ClickException(f"{path} answered {reply.status_code}")
            click.echo(f"{path}: {len(reply.content):,} bytes", err=True)
        return server.worker_mebibytes("VmHWM")


def timings(both: list[Visitors], only: str, rounds: int) -> Timings:
    cases = [(path, False) for path in STOREFRONT] + [
        (path, True) for path in STOREFRONT + MARKET + SIGNED_IN
    ]
    return {
        f"`{path}`{'' if cached else ', cache off'}": medians(both, path, cached, rounds)
        for path, cached in cases
        if re.search(only, path)
    }


def report(by_database: dict[str, Timings]) -> None:
    headings = ["Page"]
    targets: dict[str, bool] = {}
    rows: dict[str, list[str]] = defaultdict(list)
    for name, found in by_database.items():
        headings += [f"{name}, ms", "Slower by"]
        for page, (small, large) in found.items():
            rows[page] += [f"{small:.0f} → {large:.0f}", f"{large / small:.1f}×"]
        grown = sum(large > MOST_SLOWDOWN * small for small, large in found.values())
        slow = sum(large > MOST_MILLISECONDS for _small, large in found.values())
        targets |= {
            f"{name}: none over {MOST_SLOWDOWN}× as slow ({grown} of {len(found)} are)": not grown,
            f"{name}: none over {MOST_MILLISECONDS} ms ({slow} of {len(found)} are)": not slow,
        }
    show_table(headings, ([page, *cells] for page, cells in rows.items()))
    conclude(targets)


def show_plans(visitors: Visitors, only: str) -> None:
    visitors.store.settings.cache_enabled = False
    for path in filter(re.compile(only).search, STOREFRONT + MARKET + SIGNED_IN):
        found = plans(visitors.store.app, visitors.client_for(path), path)
        click.echo("\n\n".join([f"# {path}", *found]))


@click.command()
@click.option("--server", "addresses", required=True, multiple=True, help=stores.SERVER_HELP)
@click.option("--keep", is_flag=True, help=stores.KEEP_HELP)
@click.option("--only", default="", help="A pattern for the paths.")
@click.option("--rounds", default=5, show_default=True, type=click.IntRange(1))
@click.option("--show", type=click.Choice(["times", "plans", "memory"]), default="times")
def main(addresses: tuple[str, ...], keep: bool, only: str, rounds: int, show: str) -> None:
    """Exits with 1 if a target is missed."""
    click.echo(servers.machine())
    by_database = {}
    for server in addresses:
        with (
            stores.sample_store(server, SIZES[0], keep) as small,
            stores.sample_store(server, SIZES[1], keep) as large,
        ):
            both = [Visitors(small), Visitors(large)]
            if show == "times":
                by_database[large.database_name] = timings(both, only, rounds)
            elif show == "memory":
                peaks = [f"{peak_mebibytes(*each):.0f}" for each in zip(both, SIZES, strict=True)]
                show_table(["A tenth, MiB", "Full size, MiB"], [peaks])
            else:
                show_plans(both[1], only)
    if by_database:
        report(by_database)


if __name__ == "__main__":
    main()
