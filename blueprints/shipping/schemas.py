from pydantic import Field

from blueprints.core.schemas import Schema
from shop.core.inputs import Input, Name


class CountryQuery(Input):
    country: Name


class StateQuery(CountryQuery):
    state: Name


class CountriesOut(Schema):
    countries: list[str]
    local_names: dict[str, str] = Field(description="Each country in the language of the reply.")


class StatesOut(Schema):
    country: str
    states: list[str]


class AreasOut(Schema):
    country: str
    state: str
    areas: list[str]
    named_areas: list[str]
