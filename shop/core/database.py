"""The database, its base model, and the one way to write to it: a transaction."""

import functools
import json
import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, ParamSpec, TypeVar, cast

from flask import Flask
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import (
    JSON,
    BigInteger,
    Connection,
    CursorResult,
    Executable,
    MetaData,
    Select,
    Table,
    event,
)
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from shop.core import clock, postgresql
from shop.core.columns import Key, Moment, Str

P = ParamSpec("P")
T = TypeVar("T")

TRANSACTION_TRIES = 4
SQLITE_WAIT_SECONDS = 15


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map = {
        int: BigInteger,
        str: Str,
        datetime: Moment,
        dict[str, Any]: JSON,
        dict[str, str]: JSON,
        list[str]: JSON,
    }


class Model(Base):
    __abstract__ = True

    id: Mapped[int] = mapped_column(Key, primary_key=True, sort_order=-1)
    created_at: Mapped[datetime] = mapped_column(default=clock.now, sort_order=1)


class Editable(Model):
    __abstract__ = True

    updated_at: Mapped[datetime] = mapped_column(
        default=clock.now, onupdate=clock.now, sort_order=2
    )


class AppendOnly(Model):
    """History. A mistake gets a correcting row."""

    __abstract__ = True


db = SQLAlchemy(metadata=Base.metadata)


def init_app(app: Flask, url: str) -> None:
    options: dict[str, Any] = {
        "json_serializer": functools.partial(json.dumps, ensure_ascii=False),
        "hide_parameters": True,  # Errors are logged, and parameters hold addresses and codes.
        "pool_size": 16,  # No overflow: opening and closing connections in a rush slows every page.
        "max_overflow": 0,
    }
    if url.startswith("sqlite"):
        options["connect_args"] = {"timeout": SQLITE_WAIT_SECONDS}
    else:
        encoding = (
            {"charset": "utf8mb4"} if url.startswith("mysql") else {"client_encoding": "utf8"}
        )
        # A count made after taking a lock must see what the lock's last holder committed.
        options |= {"isolation_level": "READ COMMITTED", "pool_pre_ping": url.startswith("mysql")}
        options["connect_args"] = encoding | {"connect_timeout": 10}
    app.config.update(SQLALCHEMY_DATABASE_URI=url, SQLALCHEMY_ENGINE_OPTIONS=options)
    db.init_app(app)
    with app.app_context():
        if dialect() == "sqlite":
            event.listen(db.engine, "connect", _prepare_sqlite)
        elif dialect() == "postgresql":
            postgresql.tune(db.engine)


def _prepare_sqlite(connection: Any, _record: object) -> None:
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def dialect() -> str:
    """`sqlite`, `postgresql` or `mysql` (which MariaDB is too)."""
    return db.engine.dialect.name


def in_transaction() -> bool:
    return db.session.registry.has() and "after_commit" in db.session().info


@contextmanager
def transaction() -> Iterator[None]:
    """Commit the block's writes together or not at all. Inside another, it joins that one."""
    if in_transaction():
        yield
        db.session.flush()
        return
    end_reading()  # So that nothing decided inside rests on what was read before.
    callbacks: list[Callable[[], object]] = []
    db.session.info["after_commit"] = callbacks
    try:
        if dialect() == "sqlite":
            # SQLite has no row locks: its writers take turns from their first read.
            db.session.connection().exec_driver_sql("BEGIN IMMEDIATE")
        yield
        db.session.commit()
    except BaseException:
        db.session.rollback()
        raise
    finally:
        del db.session.info["after_commit"]
    for callback in callbacks:
        callback()


def atomic(function: Callable[P, T]) -> Callable[P, T]:
    """Run the function in a transaction, and again if the database gave up on it for a deadlock."""

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        for attempt in range(1, TRANSACTION_TRIES):
            try:
                with transaction():
                    return function(*args, **kwargs)
            except OperationalError as error:
                if in_transaction() or not _is_deadlock(error):
                    raise
                time.sleep(random.uniform(0, 0.02 * attempt))  # noqa: S311
        with transaction():
            return function(*args, **kwargs)

    return run


def _is_deadlock(error: OperationalError) -> bool:
    postgresql_state = getattr(error.orig, "sqlstate", None)
    mysql_code = error.orig.args[0] if error.orig and error.orig.args else None
    return postgresql_state in ("40P01", "40001") or mysql_code == 1213


def after_commit(callback: Callable[[], object]) -> None:
    _require_transaction(db.session())
    db.session.info["after_commit"].append(callback)


def end_reading() -> None:
    """Give the connection back, as before calling another service."""
    if in_transaction():
        raise RuntimeError("Locks are held here. Finish the transaction before calling out.")
    if db.session.new or db.session.dirty or db.session.deleted:
        raise RuntimeError("A model was changed outside a transaction. Use @atomic.")
    db.session.rollback()


def locked(query: Select[T]) -> Select[T]:
    """The query, with its rows read afresh and locked until the transaction ends."""
    _require_transaction(db.session())
    # FOR NO KEY UPDATE on PostgreSQL, so that rows which only refer to these need not wait.
    return query.with_for_update(key_share=True).execution_options(populate_existing=True)


def rows_changed(statement: Executable) -> int:
    """Run a guarded UPDATE or DELETE, and say how many rows met the guard."""
    _require_transaction(db.session())
    return cast("CursorResult[Any]", db.session.execute(statement)).rowcount


def _require_transaction(session: Session) -> None:
    if "after_commit" not in session.info:
        raise RuntimeError("Writes and locks need a transaction. Use @atomic.")


@event.listens_for(Session, "after_begin")
def _mark_reading(session: Session, _transaction: object, connection: Connection) -> None:
    if "after_commit" not in session.info and connection.dialect.name == "postgresql":
        connection.execution_options(**{postgresql.ONLY_READING: True})


@event.listens_for(Session, "before_flush")
def _check_writes(session: Session, *_: object) -> None:
    _require_transaction(session)
    for row in (*filter(session.is_modified, session.dirty), *session.deleted):
        if isinstance(row, AppendOnly):
            raise RuntimeError(f"{type(row).__name__} is history. Add a correcting row instead.")


@event.listens_for(Table, "after_parent_attach")
def _set_table_options(table: Table, metadata: MetaData) -> None:
    if metadata is Base.metadata:
        table.dialect_kwargs.update(
            mysql_engine="InnoDB",
            mysql_charset="utf8mb4",
            mysql_collate="utf8mb4_bin",
            sqlite_autoincrement=True,  # A deleted row's id is never given to another.
        )
