"""Column types that behave alike on SQLite, PostgreSQL and MySQL.

Migrations name these, so what one of them creates must never change.
"""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, TypeVar

from sqlalchemy import BigInteger, DateTime, Dialect, Integer, String, Text, TypeDecorator
from sqlalchemy.dialects import mysql
from sqlalchemy.types import TypeEngine

E = TypeVar("E", bound=StrEnum)


class Key(TypeDecorator[int]):
    """A 64-bit primary key. SQLite only counts up a column declared as INTEGER."""

    impl = BigInteger
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        return dialect.type_descriptor(Integer() if dialect.name == "sqlite" else BigInteger())


class Str(TypeDecorator[str]):
    """Text that compares and sorts by code point. Without a length it cannot be indexed.

    PostgreSQL gets no length, because an SQL_ASCII database would count bytes.
    """

    impl = String
    cache_ok = True

    def __init__(self, length: int | None = None) -> None:
        super().__init__(length)
        self.length = length

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        if dialect.name == "postgresql":
            return Text(collation="C")
        if self.length:
            return String(self.length)
        return mysql.MEDIUMTEXT() if dialect.name == "mysql" else Text()


class BlankAsNull(TypeDecorator[str]):
    """Text whose "" is stored as NULL, so that a unique column can be blank in many rows."""

    impl = Str
    cache_ok = True

    def __init__(self, length: int) -> None:
        super().__init__(length)
        self.length = length

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value or None

    def process_result_value(self, value: str | None, dialect: Dialect) -> str:
        return value or ""


class Choice(TypeDecorator[E]):
    """A StrEnum stored as its value, so that a new member needs no migration."""

    impl = Str(32)
    cache_ok = True

    def __init__(self, members: type[E]) -> None:
        self.members = members

    def process_bind_param(self, value: E | None, dialect: Dialect) -> str | None:
        return None if value is None else self.members(value).value

    def process_result_value(self, value: str | None, dialect: Dialect) -> E | None:
        return None if value is None else self.members(value)


class Moment(TypeDecorator[datetime]):
    """An aware datetime, stored as UTC to the microsecond."""

    impl = DateTime
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        if dialect.name == "mysql":
            return mysql.DATETIME(fsp=6)
        return dialect.type_descriptor(DateTime())

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        if value.tzinfo is None:
            raise ValueError("Give the database aware datetimes, such as clock.now()")
        return value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.replace(tzinfo=UTC) if value else None
