"""A throwaway database for each test process, on the server TEST_DATABASE_URL names."""

import os
import secrets
from contextlib import contextmanager
from functools import cache
from itertools import compress

from sqlalchemy import create_engine, make_url

from config import DRIVERS
from shop.core.database import db, dialect

# The worst defaults a host might hand out: the store must not depend on them.
CREATE_OPTIONS = {
    "postgresql": "TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'",
    "mysql": "CHARACTER SET latin1",
}


@contextmanager
def throwaway_database(folder):
    if not (address := os.environ.get("TEST_DATABASE_URL")):
        yield f"sqlite:///{folder / 'store.db'}"
        return
    url = make_url(address)
    url = url.set(drivername=DRIVERS.get(url.drivername, url.drivername))
    backend, name = url.get_backend_name(), f"oja_test_{secrets.token_hex(6)}"
    encoding = {"client_encoding": "utf8"} if backend == "postgresql" else {}
    server = create_engine(url, isolation_level="AUTOCOMMIT", connect_args=encoding)
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} {CREATE_OPTIONS[backend]}")
    try:
        yield url.set(database=name).render_as_string(hide_password=False)
    finally:
        with server.connect() as connection:
            force = " WITH (FORCE)" if backend == "postgresql" else ""
            connection.exec_driver_sql(f"DROP DATABASE {name}{force}")
        server.dispose()


@cache
def _children_first():
    return db.metadata.sorted_tables[::-1]


def empty_tables():
    """A test fills only a few, and one statement finds which."""
    tables, quoted = _children_first(), db.engine.dialect.identifier_preparer.format_table
    probes = ", ".join(f"EXISTS (SELECT 1 FROM {quoted(table)})" for table in tables)
    with db.engine.begin() as connection:
        has_rows = connection.exec_driver_sql(f"SELECT {probes}").one()
        if dialect() == "mysql":  # It checks a table's references to itself row by row.
            connection.exec_driver_sql("SET foreign_key_checks = 0")
        for table in compress(tables, has_rows):
            connection.execute(table.delete())
        if dialect() == "mysql":
            connection.exec_driver_sql("SET foreign_key_checks = 1")
