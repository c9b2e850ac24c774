"""Places, for the address form of a frontend."""

from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.shipping.schemas import AreasOut, CountriesOut, CountryQuery, StateQuery, StatesOut
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.shipping import places
from shop.shipping.options import named_areas

bp = Blueprint("places_api", __name__, url_prefix="/api/places")


@bp.get("/countries")
@operation("Countries retrieved")
def list_countries() -> CountriesOut:
    """Every country, by name."""
    return CountriesOut(countries=places.countries(), local_names=places.local_names())


@bp.get("/states")
@operation("States retrieved")
def list_states(query: CountryQuery) -> StatesOut:
    """The states of a country, which is given by name or ISO code."""
    country = _country(query)
    return StatesOut(country=country, states=places.states_of(country))


@bp.get("/areas")
@operation("Areas retrieved")
def list_areas(query: StateQuery) -> AreasOut:
    """A state's LGAs (naija-data, CC BY 4.0), and the areas that have their own delivery zone."""
    country = _country(query)
    state = places.find_state(country, query.state)
    if state is None:
        raise NotFound("state_not_found", _("State not found"))
    return AreasOut(
        country=country,
        state=state.name,
        areas=places.areas_of(country, state.name),
        named_areas=named_areas(country, state.name),
    )


def _country(query: CountryQuery) -> str:
    if country := places.find_country(query.country):
        return country.name
    raise NotFound("country_not_found", _("Country not found"))
