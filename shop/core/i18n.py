"""The language being spoken, and texts in it.

That is English until a request or `speaking` says otherwise, so commands and jobs, whose words
are for staff, need do nothing.
"""

import functools
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Literal, cast

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from flask import g, has_app_context
from flask_babel import LazyString

from shop.core.runtime import RESOURCES
from shop.core.store import Store


@dataclass(frozen=True)
class Language:
    code: str
    name: str  # As its own speakers write it.
    direction: Literal["ltr", "rtl"] = "ltr"

    @property
    def catalogue(self) -> Path:
        return RESOURCES / "translations" / f"{self.code}.po"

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


def translations() -> NullTranslations:
    return current_language().texts


def gettext(text: str, **values: object) -> str:
    translated = translations().gettext(text)
    return translated % values if values else translated


def ngettext(singular: str, plural: str, count: int, **values: object) -> str:
    """`%(num)d` stands for the count."""
    return translations().ngettext(singular, plural, count) % ({"num": count} | values)


def lazy_gettext(text: str) -> str:
    """For labels defined at import, which are translated when they are shown."""
    return cast(str, LazyString(gettext, text))


_ = gettext
_l = lazy_gettext
