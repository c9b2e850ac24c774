"""What a shopper typed: which products it matches, and which of those it matches best."""

from collections.abc import Mapping
from dataclasses import dataclass
from os.path import commonprefix
from typing import Self

from sqlalchemy import ColumnElement, case, or_

from shop.catalog.edition import remembered
from shop.catalog.listing import Listing
from shop.catalog.menu import category_menu
from shop.catalog.terms import category_term, search_words, singulars, sku_term, word_term
from shop.core.text import fold
from shop.search.fulltext import Term

MAX_WORDS = 8
MAX_CATEGORIES = 200  # That one word may stand for.
SHORTEST_CATEGORY_PREFIX = 3
# "Shoes for men" should find Men's Shoes.
FILLERS = frozenset({"a", "an", "and", "for", "in", "of", "the", "with"})


@dataclass(frozen=True)
class Phrase:
    text: str
    # For each word: the word as typed, and then whatever it may have been meant for.
    readings: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, text: str) -> Self:
        found = list(dict.fromkeys(search_words(text)))[:MAX_WORDS]
        return cls(fold(text), tuple((word,) for word in found))

    def groups(self) -> list[list[Term]]:
        """A product must have a term from each."""
        needed = [reading for reading in self.readings if reading[0] not in FILLERS]
        return [
            sorted({term for word in reading for term in _terms_for(word)})
            for reading in needed or self.readings
        ]

    def relevance(self) -> ColumnElement[int]:
        """A SKU, then words in the name, then their beginnings. The same on every database."""
        title = Listing.title_terms
        score: ColumnElement[int] = case((title.contains(f" {sku_term(self.text)} "), 100), else_=0)
        for reading in self.readings:
            forms = [form for word in reading for form in (word, *singulars(word))]
            whole = or_(*(title.contains(f" {word_term(form)} ") for form in forms))
            begun = or_(*(title.contains(f" {word_term(word)}") for word in reading))
            # A word from the descriptions is in few names, and one test then does for all.
            stem = commonprefix([word_term(form) for form in forms])  # noqa: RUF071
            score += case((~title.contains(f" {stem}"), 0), (whole, 6), (begun, 4), else_=0)
        # Just as typed, signs and all: 100% is not 100.
        return score + case(
            (~Listing.name.contains(self.text, autoescape=True), 0),
            (Listing.name == self.text, 3),
            (Listing.name.startswith(self.text, autoescape=True), 2),
            else_=1,
        )


def _terms_for(word: str) -> list[Term]:
    forms = singulars(word)
    is_prefix = len(word) >= SHORTEST_CATEGORY_PREFIX
    categories = {
        category_id
        for known, ids in category_words().items()
        if known == word or known in forms or (is_prefix and known.startswith(word))
        for category_id in ids
    }
    return [
        Term(word_term(word), is_prefix=len(word) > 1),
        *(Term(word_term(form)) for form in forms),
        *(Term(category_term(each)) for each in sorted(categories)[:MAX_CATEGORIES]),
    ]


@remembered(1)
def category_words() -> Mapping[str, set[int]]:
    """Documents hold a category's id and not its name, so renaming one rewrites none of them."""
    found: dict[str, set[int]] = {}
    for branch in category_menu().branches:
        for word in search_words(branch.name):
            for form in (word, *singulars(word)):
                found.setdefault(form, set()).update(branch.family)
    return found
