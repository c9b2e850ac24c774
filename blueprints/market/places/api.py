from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.places.schemas import LocationOut, LocationsOut
from shop.market.places import editing
from shop.market.places.atlas import PlaceSearch, find_place, find_places
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_locations_api", __name__, url_prefix="/api")


@bp.get("/locations")
@operation("Locations retrieved")
def list_locations(query: PlaceSearch) -> LocationsOut:
    """The places on offer, by name, each followed by those in it. There are no pages."""
    return LocationsOut(locations=find_places(query))


@bp.get("/locations/<id:location_id>")
@operation("Location retrieved")
def get_location(location_id: int) -> LocationOut:
    """One place, even if it is no longer offered."""
    return LocationOut.of(find_place(location_id))


@bp.get("/admin/locations")
@operation("Locations retrieved", permission=Permission.PRODUCTS)
def list_all_locations(query: PlaceSearch) -> LocationsOut:
    """Every place, with the hidden ones."""
    return LocationsOut(locations=find_places(query, with_hidden=True))


@bp.post("/admin/locations")
@operation("Location created", status=201, permission=Permission.PRODUCTS)
def create_location(body: editing.NewLocation, staff: Staff) -> LocationOut:
    """Add a country, a state or city in one, or a district of that."""
    return LocationOut.of(editing.create_location(staff, body))


@bp.patch("/admin/locations/<id:location_id>")
@operation("Location updated", permission=Permission.PRODUCTS)
def change_location(location_id: int, body: editing.LocationChanges, staff: Staff) -> LocationOut:
    """Rename or hide a place, or move it to another parent of the same level."""
    return LocationOut.of(editing.change_location(staff, location_id, body))


@bp.delete("/admin/locations/<id:location_id>")
@operation("Location deleted", permission=Permission.PRODUCTS)
def delete_location(location_id: int, staff: Staff) -> None:
    """Delete a place. 409 if it is in use, or has places in it."""
    editing.delete_location(staff, location_id)
