"""Spares PostgreSQL the work around a read, which costs more than a small read itself.

Left alone, a request that only reads also sends a ping, BEGIN and ROLLBACK, and at each ROLLBACK
the driver forgets its prepared statements. Nothing here touches a transaction that writes.
"""

import select
import time
from typing import Any

from sqlalchemy import Engine, event
from sqlalchemy.exc import InvalidatePoolError

TRUSTED_SECONDS = 1  # A connection that has rested for longer is pinged.
ONLY_READING = "only_reading"  # An execution option, on a connection.
PREPARED = "prepared"  # An execution option, on a statement.


def tune(engine: Engine) -> None:
    def check(connection: Any, record: Any, _proxy: object) -> None:
        rested = time.monotonic() - record.info.get("used_at", time.monotonic())
        if rested > TRUSTED_SECONDS or _has_last_words(connection):
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise InvalidatePoolError from error  # The pool then connects afresh.

    event.listen(engine, "connect", _advise_planner)
    event.listen(engine, "checkout", check)
    event.listen(engine, "checkin", _note_use)
    event.listen(engine, "do_execute", _read_alone)


def _advise_planner(connection: Any, _record: object) -> None:
    connection.execute("SET jit = off")  # Compiling a plan takes longer than any query of ours.
    # The default is for spinning disks, and has searches scan tables. An operator's value stands.
    connection.execute(
        "SELECT set_config(name, '1.1', false) FROM pg_settings"
        " WHERE name = 'random_page_cost' AND source = 'default'"
    )
    connection.commit()


def _note_use(_connection: object, record: Any) -> None:
    record.info["used_at"] = time.monotonic()


def _has_last_words(connection: Any) -> bool:
    """A server that closes an idle connection says so first."""
    if connection.closed:
        return True
    socket = select.poll()
    socket.register(connection.fileno(), select.POLLIN)
    return bool(socket.poll(0))


def _read_alone(cursor: Any, statement: str, parameters: Any, context: Any) -> bool:
    """Under READ COMMITTED a SELECT sees the same with no transaction around it."""
    connection, options = cursor.connection, context.execution_options
    is_streamed = hasattr(cursor, "name")  # Which needs a transaction to live in.
    if not options.get(ONLY_READING) or "isolation_level" in options or is_streamed:
        return False
    if not statement.startswith("SELECT") or connection.pgconn.transaction_status:
        return False
    connection.autocommit = True
    try:
        cursor.execute(statement, parameters, prepare=options.get(PREPARED, False))
    finally:
        if not connection.pgconn.transaction_status:  # Or else it is broken, and is thrown away.
            connection.autocommit = False
    return True
