"""Countries, states and local government areas, and how people spell them.

Nigeria's are from naija-data by Akanji Oluwaseun Gabriel (CC BY 4.0), the rest from pycountry.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from shop.core.countries import country_name, iso_records
from shop.core.i18n import ENGLISH, LANGUAGES, Language, current_language
from shop.core.text import fold, words

NIGERIA = "NG"
_EVERYDAY_NAMES = {
    "AE": ("UAE",),
    "CD": ("DR Congo", "DRC"),
    "CI": ("Ivory Coast",),
    "CV": ("Cape Verde",),
    "GB": ("UK", "Britain", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland"),
    "NG": ("Naija",),
    "RU": ("Russia",),
    "SZ": ("Swaziland",),
    "TR": ("Turkey",),
    "US": ("America",),
    "GH-AA": ("Accra",),
    "KE-30": ("Nairobi",),
    "NG-FC": ("Abuja FCT", "FCT Abuja", "Abuja Federal Capital Territory"),
}
_FILLERS = {"the", "state", "province", "region", "county", "lga"}


@dataclass(frozen=True, slots=True)
class Region:
    """A country or a state. Its ISO 3166 code outlives a change of name."""

    code: str
    name: str
    other_names: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Area:
    name: str
    other_names: tuple[str, ...] = ()


def countries() -> list[str]:
    return [country.name for country in _countries()]


def local_names() -> dict[str, str]:
    """What the reader calls each of `countries()`, in the order of their alphabet."""
    return _local_names(current_language())


def local_name(country: str) -> str:
    return country if current_language() is ENGLISH else local_names().get(country, country)


def states_of(country: str) -> list[str]:
    """Empty for an unknown country, and for one without states."""
    found = find_country(country)
    return [state.name for state in _states(found.code)] if found else []


def areas_of(country: str, state: str) -> list[str]:
    """The state's local government areas. Empty outside Nigeria."""
    found = find_state(country, state)
    return [area.name for area in _areas(found.code)] if found else []


def find_country(typed: str) -> Region | None:
    index = _country_index() if typed.isascii() else _translated_index()
    return index.get(_spelling(typed))


def find_state(country: str, typed: str) -> Region | None:
    found = find_country(country)
    if found is None:
        return None
    index, spelling = _state_index(found.code), _spelling(typed)
    return index.get(spelling) or index.get(spelling.removesuffix(_spelling(found.name)))


def find_area(state_code: str, typed: str) -> Area:
    """The local government area of that name, or else the name as it was typed."""
    spelling = _spelling(typed)
    for area in _areas(state_code):
        if spelling in map(_spelling, (area.name, *area.other_names)):
            return area
    return Area(typed)


def compact(name: str) -> str:
    """Eti-Osa, eti osa and Etiosa are one name."""
    return "".join(words(name))


def _spelling(name: str) -> str:
    return "".join(word for word in words(name) if word not in _FILLERS)


def _index(regions: tuple[Region, ...]) -> dict[str, Region]:
    """A region's own name wins over another's nickname or code."""
    index = {
        _spelling(name): region
        for region in regions
        for name in (region.code, *region.other_names, *_EVERYDAY_NAMES.get(region.code, ()))
    }
    return index | {_spelling(region.name): region for region in regions}


def _by_name(regions: Iterable[Region]) -> tuple[Region, ...]:
    return tuple(sorted(regions, key=lambda region: fold(region.name)))


@cache
def _countries() -> tuple[Region, ...]:
    return _by_name(
        Region(
            record["alpha_2"],
            country_name(record),
            tuple(record[key] for key in ("alpha_3", "name", "official_name") if key in record),
        )
        for record in iso_records("3166-1")
    )


@cache
def _country_index() -> dict[str, Region]:
    return _index(_countries())


@cache
def _translated_index() -> dict[str, Region]:
    """Apart from the English one, which most stores never get beyond."""
    index = {
        _spelling(_local_names(language)[country.name]): country
        for language in LANGUAGES.values()
        for country in _countries()
    }
    return index | _country_index()


@cache
def _local_names(language: Language) -> dict[str, str]:
    known = {} if language is ENGLISH else language.locale.territories
    names = {country.name: known.get(country.code, country.name) for country in _countries()}
    return dict(sorted(names.items(), key=lambda pair: fold(pair[1])))


@cache
def _states(country_code: str) -> tuple[Region, ...]:
    if country_code == NIGERIA:
        import naija_data

        return _by_name(
            Region(state.iso_code, state.name, (state.code, *state.aliases))
            for state in naija_data.states()
        )
    return _by_name(
        # ISO puts notes in brackets: "Wales [Cymru GB-CYM]".
        Region(record["code"], re.sub(r" \[.*", "", record["name"]), (record["code"][3:],))
        for record in iso_records("3166-2")
        if record["code"][:2] == country_code and "parent" not in record
    )


@cache
def _state_index(country_code: str) -> dict[str, Region]:
    return _index(_states(country_code))


@cache
def _areas(state_code: str) -> tuple[Area, ...]:
    if not state_code.startswith(NIGERIA):
        return ()
    import naija_data

    lgas = naija_data.lgas(state_code)
    # A few aliases are a neighbour's name: Ilorin-South has "Ilorin West".
    names = {compact(lga.name) for lga in lgas}
    return tuple(
        Area(lga.name, tuple(alias for alias in lga.aliases if compact(alias) not in names))
        for lga in lgas
    )
