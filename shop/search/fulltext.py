"""One question, put to each database's full-text index in that index's own language."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import BigInteger, ColumnElement, SQLColumnExpression, text

from shop.catalog.listing import Listing
from shop.core.database import dialect


class Term(NamedTuple):
    text: str  # From `shop.catalog.terms`, so only letters and digits: never an operator.
    is_prefix: bool = False


class _Language(NamedTuple):
    statement: str
    wildcard: str
    either: str
    group: str
    both: str


_LANGUAGES = {
    "sqlite": _Language(
        "SELECT rowid AS id FROM search_fulltext WHERE search_fulltext MATCH :question",
        wildcard="*",
        either=" OR ",
        group="({})",
        both=" AND ",
    ),
    "postgresql": _Language(
        "SELECT id FROM search_documents WHERE fulltext @@ CAST(:question AS tsquery)",
        wildcard=":*",
        either=" | ",
        group="({})",
        both=" & ",
    ),
    "mysql": _Language(
        "SELECT id FROM search_documents WHERE MATCH (terms) AGAINST (:question IN BOOLEAN MODE)",
        wildcard="*",
        either=" ",
        group="+({})",
        both=" ",
    ),
}


def matching(
    groups: Sequence[Sequence[Term]], product_id: SQLColumnExpression[int] = Listing.id
) -> ColumnElement[bool]:
    """True of a row whose product has at least one term from every group."""
    language = _LANGUAGES[dialect()]
    alternatives = (
        language.either.join(term.text + language.wildcard * term.is_prefix for term in group)
        for group in groups
    )
    question = language.both.join(map(language.group.format, alternatives))
    found = text(language.statement).bindparams(question=question).columns(id=BigInteger)
    return product_id.in_(found)
