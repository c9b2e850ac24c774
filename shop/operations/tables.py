"""The tables as the database has them, whatever today's models say, in a form all three share.

A row is a JSON array. Times are ISO text, and a JSON column is its text: to MariaDB it is no more.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Column, Connection, Table

from shop.core.database import db

REVISION_TABLE = "alembic_version"
ROWS_AT_A_TIME = 500

_BEGIN_SNAPSHOT = {
    "sqlite": "BEGIN",
    "postgresql": "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "mysql": "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
}


def reflect(connection: Connection) -> dict[str, Table]:
    """Without full-text indexes, which each database derives in its own way."""
    found = sa.MetaData()
    found.reflect(connection, only=lambda name, _: "fulltext" not in name)
    for table in found.tables.values():
        for column in table.c:
            if isinstance(column.type, sa.Float):
                column.type = sa.Double()  # MySQL's own would be read as a rounded Decimal.
    return {name: found.tables[name] for name in sorted(found.tables) if name != REVISION_TABLE}


def stored_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.computed is None]


@contextmanager
def own_connection() -> Iterator[Connection]:
    """One that never goes back to the pool, so that it can be given any settings."""
    with db.engine.connect() as connection:
        try:
            yield connection
        finally:
            connection.invalidate()


@contextmanager
def snapshot() -> Iterator[Connection]:
    """Sees the store at one moment, and holds up no writer."""
    with own_connection() as connection:
        connection.exec_driver_sql(_BEGIN_SNAPSHOT[connection.dialect.name])
        yield connection


def encoded_rows(connection: Connection, table: Table) -> Iterator[bytes]:
    columns = (table.c[name] for name in stored_columns(table))
    query = sa.select(*(each.cast(sa.Text) if _is_json(each) else each for each in columns))
    query = query.order_by(*table.primary_key).execution_options(yield_per=ROWS_AT_A_TIME)
    for row in connection.execute(query):
        text = json.dumps(tuple(row), ensure_ascii=False, default=lambda when: when.isoformat())
        yield text.encode() + b"\n"


def row_reader(table: Table, names: Sequence[str]) -> Callable[[bytes], dict[str, object]]:
    """Raises ValueError for a row that does not fit. SQLite itself would take anything."""
    readers = [_value_reader(table.c[name]) for name in names]

    def read(line: bytes) -> dict[str, object]:
        values = _expect(json.loads(line), list)
        return {
            name: None if value is None else reader(value)
            for name, reader, value in zip(names, readers, values, strict=True)
        }

    return read


def insert_into(table: Table) -> sa.Insert:
    columns = (sa.column(each.name, None if _is_json(each) else each.type) for each in table.c)
    return sa.insert(sa.table(table.name, *columns))


def _is_json(column: Column[Any]) -> bool:
    return isinstance(column.type, sa.JSON)


def _value_reader(column: Column[Any]) -> Callable[[Any], object]:
    match column.type:
        case sa.JSON():
            return _json_text
        case sa.DateTime():
            return lambda value: datetime.fromisoformat(_expect(value, str))
        case sa.Date():
            return lambda value: date.fromisoformat(_expect(value, str))
        case sa.Boolean():
            return lambda value: bool(_expect(value, int))
        case sa.Integer():
            return lambda value: int(_expect(value, int))
        case sa.Float():
            return lambda value: _expect(value, float)
        case sa.String():
            return lambda value: _expect(value, str)
    raise NotImplementedError(f"Backups cannot yet carry {column}, of type {column.type}")


def _json_text(value: Any) -> Any:
    json.loads(_expect(value, str))
    return value


def _expect(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise ValueError(f"expected {kind.__name__}")
    return value


def last_id(connection: Connection, table: Table) -> int:
    """Ids are in links and order numbers, so a deleted row's must never be given again."""
    if (key := _counted_key(table)) is None:
        return 0
    counter = {
        "sqlite": "SELECT seq FROM sqlite_sequence WHERE name = :table",
        "postgresql": "SELECT pg_sequence_last_value(pg_get_serial_sequence(:table, :key))",
        "mysql": "SELECT auto_increment - 1 FROM information_schema.tables "
        "WHERE table_schema = database() AND table_name = :table",
    }[connection.dialect.name]
    counted = connection.scalar(sa.text(counter), {"table": table.name, "key": key.name})
    return max(int(counted or 0), connection.scalar(sa.select(sa.func.max(key))) or 0)


def count_on_from(connection: Connection, table: Table, recorded: int) -> None:
    """On MySQL this commits."""
    key, last = _counted_key(table), max(recorded, last_id(connection, table))
    if key is None or not last:
        return
    statements = {
        "sqlite": [
            "DELETE FROM sqlite_sequence WHERE name = :table",
            "INSERT INTO sqlite_sequence (name, seq) VALUES (:table, :last)",
        ],
        "postgresql": ["SELECT setval(pg_get_serial_sequence(:table, :key), :last)"],
        "mysql": [f"ALTER TABLE {_quoted(table.name)} AUTO_INCREMENT = {last + 1}"],
    }[connection.dialect.name]
    for statement in statements:
        connection.execute(sa.text(statement), {"table": table.name, "key": key.name, "last": last})


def _counted_key(table: Table) -> Column[int] | None:
    key = table.autoincrement_column
    return None if key is None or key.foreign_keys else key


@contextmanager
def in_any_order(connection: Connection, tables: Sequence[Table]) -> Iterator[None]:
    """Let rows come before those they refer to. `broken_references` must take the checks' place."""
    dialect = connection.dialect.name
    keys = [key for table in tables for key in table.foreign_key_constraints]

    def alter_keys(timing: str) -> None:
        for key in keys:
            table, name = _quoted(key.table.name), _quoted(str(key.name))
            connection.exec_driver_sql(f"ALTER TABLE {table} ALTER CONSTRAINT {name} {timing}")

    if dialect == "sqlite":
        connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    elif dialect == "mysql":
        connection.exec_driver_sql("SET foreign_key_checks = 0")
    else:
        alter_keys("DEFERRABLE INITIALLY DEFERRED")
    yield
    if dialect == "postgresql":
        connection.exec_driver_sql("SET CONSTRAINTS ALL IMMEDIATE")
        alter_keys("NOT DEFERRABLE")


def broken_references(connection: Connection, table: Table) -> Iterator[str]:
    for key in table.foreign_key_constraints:
        parent = key.referred_table.alias()
        joined = (parent.c[each.column.name] == each.parent for each in key.elements)
        filled = (column.is_not(None) for column in key.columns)
        orphans = sa.select(*key.columns).where(*filled, ~sa.exists().where(*joined))
        if connection.execute(orphans.limit(1)).first():
            yield key.referred_table.name


def drop_all() -> None:
    with own_connection() as connection:
        dialect = connection.dialect.name
        if dialect != "postgresql":
            unchecked = "PRAGMA foreign_keys" if dialect == "sqlite" else "SET foreign_key_checks"
            connection.exec_driver_sql(f"{unchecked} = 0")
        cascade = " CASCADE" if dialect == "postgresql" else ""
        # In order of name, SQLite's full-text table comes before the tables it keeps for itself.
        for name in sorted(sa.inspect(connection).get_table_names()):
            connection.exec_driver_sql(f"DROP TABLE IF EXISTS {_quoted(name)}{cascade}")
        connection.commit()


def _quoted(name: str) -> str:
    return db.engine.dialect.identifier_preparer.quote(name)
