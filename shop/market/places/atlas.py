"""All the locations as a tree, which is read again only when the catalogue changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.catalog.edition import cover, remembered
from shop.core.database import db
from shop.core.errors import Invalid, NotFound
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Text
from shop.core.text import fold
from shop.market.places.models import Location

cover(Location)


class Level(StrEnum):
    COUNTRY = "country"
    CITY = "city"  # Or a state.
    DISTRICT = "district"


@dataclass(eq=False)
class Place:
    id: int
    parent_id: int | None
    name: str
    postal_code: str
    latitude: float | None
    longitude: float | None
    is_active: bool
    lineage: list["Place"] = field(default_factory=list, repr=False)  # From its country to itself.
    children: list["Place"] = field(default_factory=list, repr=False)

    @property
    def level(self) -> Level:
        return list(Level)[len(self.lineage) - 1]

    @property
    def label(self) -> str:
        """Ikeja, Lagos. The country is named only when it stands alone."""
        return ", ".join(each.name for each in reversed(self.lineage[1:] or self.lineage))

    @property
    def is_offered(self) -> bool:
        return all(each.is_active for each in self.lineage)

    @cached_property
    def family(self) -> tuple[int, ...]:
        """Its own id, and those of all the places in it."""
        return (self.id, *(each for child in self.children for each in child.family))


class Atlas:
    def __init__(self, places: Iterable[Place]) -> None:
        self._inside: dict[int | None, list[Place]] = defaultdict(list)
        for place in sorted(places, key=lambda each: (fold(each.name), each.id)):
            self._inside[place.parent_id].append(place)
        self.countries = self._inside[None]
        self.places = list(self._join(self.countries, []))  # Each one before those in it.
        self.by_id: dict[int | None, Place] = {each.id: each for each in self.places}

    def _join(self, places: list[Place], around: list[Place]) -> Iterator[Place]:
        for place in places:
            place.lineage, place.children = [*around, place], self._inside[place.id]
            yield place
            yield from self._join(place.children, place.lineage)


class PlaceSearch(Input):
    parent_id: Id | None = Field(None, description="Only the places directly in this one.")
    level: Level | None = None
    search: Annotated[str, Text(100, required=False)] = Field("", examples=["Ikeja"])


@remembered(1)
def atlas() -> Atlas:
    query = select(
        Location.id,
        Location.parent_id,
        Location.name,
        Location.postal_code,
        Location.latitude,
        Location.longitude,
        Location.is_active,
    )
    return Atlas(Place(*row) for row in db.session.execute(query))


def find_places(wanted: PlaceSearch, *, with_hidden: bool = False) -> list[Place]:
    name = fold(wanted.search)
    return [
        place
        for place in atlas().places
        if (with_hidden or place.is_offered)
        and wanted.parent_id in (None, place.parent_id)
        and wanted.level in (None, place.level)
        and name in fold(place.name)
    ]


def find_place(location_id: int) -> Place:
    if place := atlas().by_id.get(location_id):
        return place
    raise NotFound("location_not_found", _("Location not found"))


def chosen_place(location_id: int | None, field: str = "location_id") -> Place | None:
    place = atlas().by_id.get(location_id) if location_id else None
    if location_id and not (place and place.is_offered):
        raise Invalid(**{field: _("Choose one of the places offered.")})
    return place
