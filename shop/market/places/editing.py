"""Staff's changes to the locations. They take turns with listings on the catalogue's lock."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import delete
from sqlalchemy.exc import IntegrityError

from shop.catalog.inputs import OptionalId
from shop.catalog.lock import lock_catalog
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import Blankable, Changes, Input, Name, Text
from shop.core.text import fold
from shop.market.places.atlas import Level, Place, atlas, find_place
from shop.market.places.models import Location
from shop.shipping.places import states_of
from shop.staff.audit import audit
from shop.staff.models import Staff

MOST_LOCATIONS = 5000

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class LocationDetails(Input):
    name: Name = Field(examples=["Ikeja"])
    parent_id: OptionalId = Field(None, description="Null for a country.")
    postal_code: Annotated[str, Text(20, required=False)] = ""
    latitude: Annotated[Latitude | None, Blankable] = None
    longitude: Annotated[Longitude | None, Blankable] = None
    is_active: bool = Field(True, description="False stops it being offered. Listings keep it.")


class NewLocation(LocationDetails):
    with_states: bool = Field(False, description="For a country: add its states too, if known.")


class LocationChanges(Changes, LocationDetails):
    pass


@atomic
def create_location(staff: Staff | None, new: NewLocation) -> Place:
    lock_catalog()
    parent = _chosen_parent(new.parent_id)
    if parent and parent.level is Level.DISTRICT:
        raise Invalid(parent_id=_("A district cannot have places inside it."))
    _require_unused_name(parent, new.name)
    states = states_of(new.name) if new.with_states and parent is None else []
    if len(atlas().places) + len(states) >= MOST_LOCATIONS:
        raise Invalid(name=_("There can be at most %(n)d locations.", n=MOST_LOCATIONS))
    location = Location(**new.model_dump(exclude={"with_states"}))
    db.session.add_all([location, *(Location(name=name, parent=location) for name in states)])
    db.session.flush()
    place = find_place(location.id)
    audit(staff, "location.created", place.id, place.label, after=_snapshot(place))
    return place


@atomic
def change_location(staff: Staff | None, location_id: int, changes: LocationChanges) -> Place:
    lock_catalog()
    before, given = find_place(location_id), changes.given()
    parent = _chosen_parent(given.get("parent_id", before.parent_id))
    if len(parent.lineage if parent else ()) != len(before.lineage) - 1:
        raise Invalid(parent_id=_("Move a district to a state or city, and those to a country."))
    _require_unused_name(parent, given.get("name", before.name), apart_from=location_id)
    location = db.session.get_one(Location, location_id)
    for name, value in given.items():
        setattr(location, name, value)
    after = find_place(location_id)
    old, new = _snapshot(before), _snapshot(after)
    audit(staff, "location.updated", location_id, after.label, before=old, after=new)
    return after


@atomic
def delete_location(staff: Staff | None, location_id: int) -> None:
    lock_catalog()
    place = find_place(location_id)
    try:
        rows_changed(delete(Location).filter_by(id=location_id))
    except IntegrityError:
        detail = _("%(name)s is in use, or has places inside it. Hide it instead.", name=place.name)
        raise Conflict("location_in_use", _("Location is in use"), detail=detail) from None
    audit(staff, "location.deleted", location_id, place.label, before=_snapshot(place))


def _chosen_parent(parent_id: int | None) -> Place | None:
    parent = atlas().by_id.get(parent_id)
    if parent_id and parent is None:
        raise Invalid(parent_id=_("There is no such location."))
    return parent


def _require_unused_name(parent: Place | None, name: str, apart_from: int | None = None) -> None:
    siblings = parent.children if parent else atlas().countries
    if any(fold(each.name) == fold(name) and each.id != apart_from for each in siblings):
        raise Invalid(name=_("There is already a place with this name here."))


def _snapshot(place: Place) -> dict[str, object]:
    details = ("name", "postal_code", "latitude", "longitude", "is_active")
    inside = ", ".join(each.name for each in place.lineage[:-1])
    return {name: getattr(place, name) for name in details} | {"inside": inside}
