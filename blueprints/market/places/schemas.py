from pydantic import Field

from blueprints.core.schemas import Schema
from shop.market.places.atlas import Level


class LocationSummary(Schema):
    id: int
    name: str = Field(examples=["Ikeja"])
    label: str = Field(examples=["Ikeja, Lagos"])


class LocationOut(LocationSummary):
    parent_id: int | None
    level: Level = Field(description="`city` is also a state.")
    postal_code: str
    latitude: float | None
    longitude: float | None
    is_active: bool
    lineage: list[LocationSummary] = Field(description="From its country down to itself.")


class LocationsOut(Schema):
    locations: list[LocationOut]
