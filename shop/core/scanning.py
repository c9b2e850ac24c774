"""For staff's searches, which no index can help with."""

import re
from typing import Any

from sqlalchemy import BINARY, ColumnElement, SQLColumnExpression, cast, literal

from shop.core.database import dialect


def mentions(column: SQLColumnExpression[Any], text: str) -> ColumnElement[bool]:
    """True where the text is any part of the column. `%` and `_` are only themselves."""
    pattern: ColumnElement[str] | ColumnElement[bytes]
    pattern = literal("%" + re.sub("([/%_])", r"/\1", text) + "%")
    if dialect() == "mysql":  # Bytes give the same answer as characters, two or three times sooner.
        pattern = cast(pattern, BINARY)
    return column.like(pattern, escape="/")
