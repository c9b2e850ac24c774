"""Throwaway databases, and sample stores in them."""

import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
from flask import Flask
from sqlalchemy import URL, create_engine, make_url

from benchmarks import sample_data
from benchmarks.sample_data import Size
from config import DRIVERS, Settings
from shop.core import schema
from shop.core.database import db, dialect
from wsgi import create_app

SQLITE = "sqlite"
SERVER_HELP = "A PostgreSQL or MySQL URL that may create databases, or `sqlite`."
KEEP_HELP = "Leave the loaded databases, and use them again next time."


@dataclass(frozen=True)
class SampleStore:
    app: Flask
    settings: Settings

    @property
    def database_name(self) -> str:
        with self.app.app_context():
            if getattr(db.engine.dialect, "is_mariadb", False):
                return "MariaDB"
            return {"postgresql": "PostgreSQL", "mysql": "MySQL", "sqlite": "SQLite"}[dialect()]


def with_driver(address: str) -> URL:
    url = make_url(address)
    return url.set(drivername=DRIVERS.get(url.drivername, url.drivername))


@contextmanager
def database(server: str, label: str, keep: bool) -> Iterator[str]:
    """The URL of `oja_bench_<label>`. One that is not kept has a random ending as well."""
    name = f"oja_bench_{label}" if keep else f"oja_bench_{label}_{secrets.token_hex(4)}"
    engine = create_engine(with_driver(server), isolation_level="AUTOCOMMIT")
    is_postgresql = engine.dialect.name == "postgresql"
    listing = "SELECT datname FROM pg_database" if is_postgresql else "SHOW DATABASES"
    with engine.connect() as connection:
        if name not in connection.exec_driver_sql(listing).scalars().all():
            connection.exec_driver_sql(f"CREATE DATABASE {name}")
    engine.dispose()
    try:
        yield make_url(server).set(database=name).render_as_string(hide_password=False)
    finally:
        if not keep:
            with engine.connect() as connection:
                connection.exec_driver_sql(f"DROP DATABASE {name}{' (FORCE)' * is_postgresql}")
            engine.dispose()


@contextmanager
def sample_store(server: str, size: Size, keep: bool = False) -> Iterator[SampleStore]:
    with tempfile.TemporaryDirectory() as folder:
        if server == SQLITE:
            yield from _filled(Path(folder), "", size)
        else:
            with database(server, f"{size.products}_{size.orders}", keep) as url:
                yield from _filled(Path(folder), url, size)


def _filled(folder: Path, url: str, size: Size) -> Iterator[SampleStore]:
    # Every setting is given, so that neither `.env` nor the environment can name a real service.
    defaults = Settings.model_construct(instance_path=folder, database_url=url).model_dump()
    chosen: dict[str, Any] = {"paystack_api_url": "http://127.0.0.1:9", "trusted_proxies": 1}
    settings = Settings(**defaults | chosen)
    app = create_app(settings)
    with app.app_context():
        if schema.current_revision() is None:
            click.echo(f"Loading {size.products:,} products and {size.orders:,} orders", err=True)
            schema.upgrade()
            sample_data.fill(size)
        sample_data.analyse()
    try:
        yield SampleStore(app, settings)
    finally:
        with app.app_context():
            db.engine.dispose()
