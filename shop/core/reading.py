"""For the few reads that nearly every request makes, where building a statement costs most."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypeVar

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Executable,
    Row,
    SQLColumnExpression,
    any_,
    bindparam,
)

from shop.core.database import db, dialect, in_transaction
from shop.core.postgresql import ONLY_READING, PREPARED

P = ParamSpec("P")
Statement = TypeVar("Statement", bound=Executable)


def prepared(build: Callable[P, Statement]) -> Callable[P, Statement]:
    """Build the statement once, with `bindparam` for its values.

    PostgreSQL also plans it once, so use it where one plan suits all values: lookups by key.
    """
    build_once: Callable[..., Statement] = functools.cache(
        lambda _dialect, *args, **kwargs: build(*args, **kwargs).execution_options(
            **{PREPARED: True}
        )
    )

    @functools.wraps(build)
    def recall(*args: P.args, **kwargs: P.kwargs) -> Statement:
        return build_once(dialect(), *args, **kwargs)

    return recall


def among(column: SQLColumnExpression[int], parameter: str) -> ColumnElement[bool]:
    """True of the ids in the list given as `parameter`."""
    if dialect() == "postgresql":  # One statement for lists of every length.
        return column == any_(bindparam(parameter, type_=ARRAY(BigInteger)))
    return column.in_(bindparam(parameter, expanding=True))


def read_rows(statement: Executable, **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
    """Columns, without the ORM's work."""
    if in_transaction():  # Where there may be changes to flush first.
        return db.session.execute(statement, values).all()
    return db.session.connection().execute(statement, values).all()


def read_rows_alone(statement: Executable, **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
    """For a request that may never need a session, which is dear to open and close."""
    if db.session.registry.has():  # A request must not hold two connections.
        return read_rows(statement, **values)
    with db.engine.connect() as connection:
        return connection.execute(statement, values, execution_options={ONLY_READING: True}).all()
