"""Recovering from a typo, with the words of the store's own catalogue."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from sqlalchemy import select

from shop.catalog.cards import Card
from shop.catalog.edition import remembered
from shop.catalog.listing import KnownWord
from shop.catalog.terms import search_words, singulars
from shop.core.database import db
from shop.search.phrase import FILLERS, Phrase, category_words

CORRECTED_LENGTHS = range(4, 31)
# Enough for one wrong letter in four. Several guesses are tried together, because the nearest
# word may belong to a product that has gone.
LEAST_LIKENESS = 0.75
GUESSES = 3
LIKENESS_OF_LENGTH = 2


def respell(phrase: Phrase, mark: str = "") -> Phrase:
    """The phrase, with guesses beside each word that is not among the known words of that mark."""
    readings = tuple((word, *_guesses(word, mark)) for word, *_ in phrase.readings)
    return replace(phrase, readings=readings)


def as_understood(phrase: Phrase, best_match: Card) -> str:
    """The respelled phrase as text, by the guesses that the best match bears out."""
    its_words = set(search_words(" ".join([best_match.name, *best_match.tags])))
    return " ".join(
        next((word for word in reading if word in its_words), reading[:2][-1])
        for reading in phrase.readings
    )


def _guesses(word: str, mark: str) -> list[str]:
    if not word.isalpha() or len(word) not in CORRECTED_LENGTHS or word in FILLERS:
        return []
    known = {*_words_from(word[0], mark), *category_words()}
    if known.intersection(singulars(word)) or any(each.startswith(word) for each in known):
        return []
    near = [each for each in known if abs(len(each) - len(word)) <= LIKENESS_OF_LENGTH]
    return get_close_matches(word, near, GUESSES, LEAST_LIKENESS)


@remembered(32)
def _words_from(letter: str, mark: str) -> Sequence[str]:
    """People rarely get the first letter wrong, and trusting it keeps the list short."""
    first, following = mark + letter, mark + chr(ord(letter) + 1)
    query = select(KnownWord.word).where(KnownWord.word >= first, KnownWord.word < following)
    return [word.removeprefix(mark) for word in db.session.scalars(query)]
