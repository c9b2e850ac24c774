"""What a shopper may ask of the list of listings."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated
from urllib.parse import urlencode

from pydantic import AfterValidator, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from shop.core.inputs import Amount, Id, Input, Text
from shop.core.money import json_amount
from shop.core.paging import Paging
from shop.market.conditions import Condition
from shop.market.listings.answers import TypedAnswer, read_number
from shop.market.listings.models import ListingType
from shop.search.filters import SearchText

ATTRIBUTE_PREFIX = "attr."
MOST_ATTRIBUTE_FILTERS = 20


class ListingSort(StrEnum):
    BOOSTED = "boosted"
    NEWEST = "newest"
    OLDEST = "oldest"
    PRICE_ASC = "price_asc"
    PRICE_DESC = "price_desc"
    MOST_VIEWED = "most_viewed"


def _without_blanks(asked: dict[str, str]) -> dict[str, str]:
    for name, text in asked.items():
        if text and name.endswith((".min", ".max")):
            read_number(text)
    return {name: text for name, text in sorted(asked.items()) if text}


# By an attribute's key, or for a number `<key>.min` and `<key>.max`.
AttributeFilters = Annotated[
    dict[Annotated[str, Text(50)], TypedAnswer],
    Field(max_length=MOST_ATTRIBUTE_FILTERS),
    AfterValidator(_without_blanks),
]


class Criteria(Input):
    search: SearchText = ""
    category_id: Id | None = Field(None, description="Includes the categories under it.")
    location_id: Id | None = Field(None, description="Includes the places in it.")
    seller_id: Id | None = None
    listing_type: ListingType | None = None
    condition: Condition | None = None
    min_price: Amount | None = None
    max_price: Amount | None = None
    boosted: bool | None = None
    attributes: SkipJsonSchema[AttributeFilters] = {}

    @model_validator(mode="before")
    @classmethod
    def _gather_attributes(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            return given
        asked = {
            name.removeprefix(ATTRIBUTE_PREFIX): value
            for name, value in given.items()
            if name.startswith(ATTRIBUTE_PREFIX)
        }
        return {**given, "attributes": asked} if asked else given

    def as_query(self) -> str:
        """The query string that asks for the same. Empty when nothing is narrowed."""
        values = {name: getattr(self, name) for name in Criteria.model_fields}
        values |= {ATTRIBUTE_PREFIX + key: text for key, text in values.pop("attributes").items()}
        given = {name: value for name, value in values.items() if value not in (None, "")}
        for name in given.keys() & {"min_price", "max_price"}:
            given[name] = json_amount(given[name])
        return urlencode(given)


class ListingFilters(Criteria, Paging):
    sort_by: ListingSort = Field(
        ListingSort.BOOSTED, description="`boosted` is gold, silver, bronze, and then the newest."
    )
