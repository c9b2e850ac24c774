"""The language being spoken, and texts in it.

That is English until a request or `speaking` says otherwise, so commands and jobs, whose words
are for staff, need do nothing.
"""

import functools
import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Literal, cast

from babel import Locale
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from flask import g, has_app_context
from flask_babel import LazyString

from shop.core.runtime import RESOURCES
from shop.core.store import Store

# Codes, references and links read correctly as they are, and people copy them.
_KEEPS_ITS_ORDER = re.compile(r"\w*|[A-Za-z]\S*\w|(https?:/)?/\S*")


@dataclass(frozen=True)
class Language:
    code: str
    name: str  # As its own speakers write it.
    direction: Literal["ltr", "rtl"] = "ltr"

    @property
    def catalogue(self) -> Path:
        return RESOURCES / "translations" / f"{self.code}.po"

    @functools.cached_property
    def locale(self) -> Locale:
        return Locale.parse(self.code, sep="-")

    @functools.cached_property
    def texts(self) -> NullTranslations:
        """Compiled in memory at first use, so there is no built file to ship or to go stale."""
        if self is ENGLISH:
            return NullTranslations()
        compiled = io.BytesIO()
        with self.catalogue.open("rb") as source:
            write_mo(compiled, read_po(source))
        compiled.seek(0)
        return GNUTranslations(compiled)

    def set_apart(self, values: Mapping[str, object]) -> Mapping[str, object]:
        """Keep each value's own direction, or 0803 123 4567 would read 4567 123 0803."""
        if self.direction == "ltr":
            return values
        return {name: _isolated(value) for name, value in values.items()}


ENGLISH = Language("en", "English")
LANGUAGES = {language.code: language for language in (ENGLISH, Language("ar", "العربية", "rtl"))}
STAFF_LANGUAGE = ENGLISH.code


def default_language() -> Language:
    return LANGUAGES.get(Store.load().language, ENGLISH)


def current_language() -> Language:
    return cast(Language, g.get("language", ENGLISH)) if has_app_context() else ENGLISH


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Write for a reader of that language, whoever is asking. None means the store's default."""
    before = g.get("language")
    g.language = LANGUAGES.get(language or "") or default_language()
    try:
        yield
    finally:
        if before:
            g.language = before
        else:
            del g.language


def in_other_languages(write: Callable[[], str]) -> dict[str, str]:
    """For a text that is stored now, and read later by we know not whom."""
    written = {}
    for code in LANGUAGES.keys() - {ENGLISH.code}:
        with speaking(code):
            written[code] = write()
    return written


def translations() -> NullTranslations:
    return current_language().texts


def translate_stored(text: str) -> str:
    """A text that was stored in English. One that no catalogue has stays as it is."""
    return text and translations().gettext(text)


def gettext(text: str, **values: object) -> str:
    language = current_language()
    translated = language.texts.gettext(text)
    return translated % language.set_apart(values) if values else translated


def ngettext(singular: str, plural: str, count: int, **values: object) -> str:
    """`%(num)d` stands for the count."""
    language = current_language()
    translated = language.texts.ngettext(singular, plural, count)
    return translated % language.set_apart({"num": count} | values)


def lazy_gettext(text: str) -> str:
    """For labels defined at import, which are translated when they are shown."""
    return cast(str, LazyString(gettext, text))


def _isolated(value: object) -> object:
    if isinstance(value, str) and not _KEEPS_ITS_ORDER.fullmatch(value):
        return "\N{FIRST STRONG ISOLATE}" + value + "\N{POP DIRECTIONAL ISOLATE}"
    return value


_ = gettext
_l = lazy_gettext
