from flask import Blueprint, flash, redirect
from werkzeug.wrappers import Response
from wtforms import BooleanField, SelectChoice, SelectField, StringField

from blueprints.core.forms import Form
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _, _l
from shop.market.places import editing
from shop.market.places.atlas import atlas, find_place
from shop.staff.roles import Permission

HOME = "/admin/market/locations"

bp = Blueprint("market_admin_locations", __name__, url_prefix=HOME)


class NewLocationForm(Form):
    name = StringField(_l("Name"))
    with_states = BooleanField(_l("Add its states too"), default=True)


class LocationForm(Form):
    name = StringField(_l("Name"))
    parent_id = SelectField(_l("Inside"))
    postal_code = StringField(_l("Postal code"))
    latitude = StringField(_l("Latitude"))
    longitude = StringField(_l("Longitude"))
    is_active = BooleanField(_l("Offer it to sellers and buyers"))


@bp.route("", methods=["GET", "POST"])
@bp.route("/<id:location_id>", methods=["GET", "POST"])
@requires(Permission.PRODUCTS)
def browse(location_id: int | None = None) -> Response:
    place = None if location_id is None else find_place(location_id)
    form = NewLocationForm()
    if form.is_submitted():
        with form.showing_errors():
            new = form.parse(editing.NewLocation, parent_id=location_id)
            editing.create_location(signed_in_staff(), new)
            flash(_("%(name)s added.", name=new.name), "success")
            return redirect(_path(location_id), 303)
    inside = place.children if place else atlas().countries
    return form.render("market/places/list.html", place=place, inside=inside)


@bp.route("/<id:location_id>/edit", methods=["GET", "POST"])
@requires(Permission.PRODUCTS)
def edit(location_id: int) -> Response:
    place = find_place(location_id)
    form = LocationForm(obj=place)
    parents = [each for each in atlas().places if len(each.lineage) == len(place.lineage) - 1]
    form.parent_id.choices = [SelectChoice(str(each.id), each.label) for each in parents]
    if form.is_submitted():
        with form.showing_errors():
            changes = form.parse(editing.LocationChanges)
            saved = editing.change_location(signed_in_staff(), location_id, changes)
            flash(_("Location saved."), "success")
            return redirect(_path(saved.parent_id), 303)
    return form.render("market/places/edit.html", place=place)


@bp.post("/<id:location_id>/delete")
@requires(Permission.PRODUCTS)
def delete(location_id: int) -> Response:
    place = find_place(location_id)
    editing.delete_location(signed_in_staff(), location_id)
    flash(_("%(name)s deleted.", name=place.name), "success")
    return redirect(_path(place.parent_id), 303)


def _path(location_id: int | None) -> str:
    return f"{HOME}/{location_id}" if location_id else HOME
