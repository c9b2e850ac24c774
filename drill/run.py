"""One drill, from an empty database to the verdict."""

import os
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from sqlalchemy import URL, select

from config import Settings
from drill import invariants, recovery, sellers, services
from drill.gateway import SECRET_KEY, Gateway
from drill.network import HOST, GaveUp, Relay, free_port, wait_until
from drill.outages import Outages
from drill.people import HOLD_SECONDS, Crowd
from drill.stocking import stock_the_store
from drill.tally import Tally
from shop.core import schema
from shop.core.database import db
from shop.core.tokens import new_token
from shop.orders.models import OrderEvent
from shop.payments.models import Payment, PaymentState
from wsgi import create_app

SHOPPERS_AT_ONCE = 12
SURE_TO_SPLIT = 24  # Checkouts. Half of them have sellers' goods.
USUAL_PORTS = {"postgresql": 5432, "mysql": 3306}


def drill(server_url: URL, checkouts: int, seed: int, folder: Path, seconds: int) -> list[str]:
    """Print what happened, and return what is wrong."""
    began, faults = time.monotonic(), Tally()
    backend = server_url.get_backend_name()
    is_shared = backend != "sqlite"
    ports = [free_port() for _ in range(2 if is_shared else 1)]
    stores = [f"http://{HOST}:{port}" for port in ports]
    gateway, mail = Gateway(seed, stores, faults), services.MailServer()
    redis = services.redis_server(folder) if is_shared else None
    with ExitStack() as stack:
        url = relayed = stack.enter_context(services.throwaway_database(server_url, folder))
        relay = Relay(url.host or HOST, url.port or USUAL_PORTS[backend]) if is_shared else None
        if relay:
            stack.callback(relay.close)
            relayed = _through(relay, url)
        stack.callback(mail.stop)
        mail.start()
        if redis:
            stack.callback(redis.stop)
            redis.start()
        settings: dict[str, Any] = {
            "instance_path": folder / "instance-0",
            "database_url": relayed.render_as_string(hide_password=False),
            "redis_url": f"redis://{HOST}:{redis.port}" if redis else "",
            "secret_key": new_token(),
            "base_url": stores[0],
            "trusted_proxies": 1,
            "marketplace": True,
            "paystack_api_url": stack.enter_context(gateway.serving()),
            "paystack_secret_key": SECRET_KEY,
            "mail_server": HOST,
            "mail_port": mail.port,
            "stock_hold_seconds": HOLD_SECONDS,
        }
        environment = os.environ | {name.upper(): str(value) for name, value in settings.items()}
        settings["database_url"] = url.render_as_string(hide_password=False)  # For the drill alone.
        stack.enter_context(create_app(Settings(_env_file=None, **settings)).app_context())
        stack.callback(db.engine.dispose)
        stack.callback(db.session.remove)
        schema.upgrade()
        crowd = Crowd(seed, stores, stock_the_store(checkouts, gateway.books), gateway.books)
        instances = [
            services.Instance(port, folder / f"instance-{number}", environment)
            for number, port in enumerate(ports)
        ]
        for instance in instances:
            stack.callback(instance.stop)
            instance.launch()
        for instance in instances:
            instance.wait()

        dice = random.Random(f"outages {seed}")  # noqa: S311
        outages = Outages(instances, mail, redis, relay, faults, dice)
        made = _trade(crowd, outages, checkouts, time.monotonic() + seconds)
        gateway.misbehaving = False
        for latecomer in crowd.latecomers:
            latecomer.join()
        wait_until(gateway.is_quiet, "the gateway's last calls and events")
        wrong = [] if made == checkouts else [f"Time ran out after {made} of {checkouts} checkouts"]
        try:
            recovery.catch_up()
        except GaveUp as error:
            wrong.append(str(error))
        records, opening = gateway.books.records, crowd.shelves.opening
        wrong += invariants.broken(records, mail.received, crowd.promises, opening)
        wrong += sellers.wrongly_paid(gateway.books)
        if made >= SURE_TO_SPLIT and not any(it.paid_out for it in records.transactions.values()):
            wrong.append("No charge was split with a seller")
        wrong += _oja_check(environment, folder)

        took = time.monotonic() - began
        click.echo(f"{made} checkouts on {backend}, seed {seed}, in {took:.0f} s")
        click.echo(crowd.outcomes.table("What people did"))
        click.echo(crowd.replies.table("What the store answered them"))
        click.echo(faults.table("Faults injected"))
        click.echo(_totals(gateway, mail).table("In the end"))
        return wrong


def _through(relay: Relay, url: URL) -> URL:
    """Unencrypted, so that the relay can tell a COMMIT."""
    is_postgresql = url.get_backend_name() == "postgresql"
    plain = {"sslmode": "disable"} if is_postgresql else {"ssl_disabled": "true"}
    return url.set(host=HOST, port=relay.port).update_query_dict(plain)


def _trade(crowd: Crowd, outages: Outages, checkouts: int, deadline: float) -> int:
    """Returns how many shoppers had their turn before the deadline."""

    def visit(number: int) -> bool:
        if in_time := time.monotonic() < deadline:
            crowd.shop(number)
        return in_time

    with ThreadPoolExecutor(1 + SHOPPERS_AT_ONCE) as pool:
        trouble = pool.submit(outages.run, checkouts, lambda: crowd.begun)
        made = 0
        try:
            for done in as_completed([pool.submit(visit, each) for each in range(checkouts)]):
                made += done.result()
                if made % 100 == 0 and done.result():
                    click.echo(f"{made} checkouts so far", err=True)
                if trouble.done():
                    break
        finally:
            outages.over.set()
            pool.shutdown(cancel_futures=True)
        trouble.result()
    return made


def _oja_check(environment: dict[str, str], folder: Path) -> list[str]:
    command = [*services.OJA, "check"]
    check = subprocess.run(  # noqa: S603
        command, env=environment, cwd=folder, capture_output=True, text=True, timeout=300
    )
    said = (check.stdout + check.stderr).splitlines() or ["failed"]
    return [f"oja check: {line}" for line in said] if check.returncode else []


def _totals(gateway: Gateway, mail: services.MailServer) -> Tally:
    totals, records = Tally(), gateway.books.records
    totals.add("gateway: successful charges", sum(it.paid for it in records.transactions.values()))
    split = [each for each in records.transactions.values() if each.paid_out]
    totals.add("gateway: charges split with sellers", len(split))
    for refund in records.refunds:
        totals.add(f"gateway: refunds {refund.status}")
    for payment in db.session.scalars(select(Payment).filter_by(state=PaymentState.RECEIVED)):
        problem = payment.problem
        totals.add(f"store: needs attention ({problem})" if problem else "store: paid orders")
    over = db.session.scalars(select(OrderEvent.id).filter_by(kind="coupon_over_limit")).all()
    totals.add("store: late payments noted as over a coupon's limit", len(over))
    receipts = [each for each in mail.received if "Receipt" in each[1]]
    totals.add("mail: receipts", len(set(receipts)))
    totals.add("mail: copies of a receipt, with its Message-ID", len(receipts) - len(set(receipts)))
    return totals
