"""The shapes the API answers in."""

import re
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, ValidationError, WithJsonSchema

from shop.core.money import json_amount

# Holds minor units, and is written in major units.
Money = Annotated[
    int, PlainSerializer(json_amount), WithJsonSchema({"type": "number", "examples": [4500]})
]
Timestamp = Annotated[
    datetime,
    PlainSerializer(lambda moment: f"{moment:%Y-%m-%d %H:%M:%S}"),
    WithJsonSchema({"type": "string", "description": "UTC", "examples": ["2026-02-04 14:30:00"]}),
]
# `data` for the contract's replies that carry `[]`.
Empty = Annotated[list[None], Field(max_length=0)]


class Schema(BaseModel):
    """`user_id: int = Field(validation_alias="id")` reads one attribute and writes another name."""

    model_config = ConfigDict(
        from_attributes=True,
        validate_by_name=True,
        defer_build=True,
        json_schema_serialization_defaults_required=True,
    )

    @classmethod
    def of(cls, source: object, /, **values: object) -> Self:
        """The source's attributes, with `values` for the fields it lacks."""
        return cls.model_validate(_Overlay(source, values) if values else source)


def is_database_failure(error: ValidationError) -> bool:
    """Whether a lazy attribute failed to load. Pydantic keeps only the text of what it raised."""
    unread = (each["msg"] for each in error.errors() if each["type"] == "get_attribute_error")
    return any(re.search(r"\b(OperationalError|TimeoutError): ", message) for message in unread)


class _Overlay:
    def __init__(self, source: object, values: dict[str, object]) -> None:
        self.__dict__.update(values, _source=source)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)


class Pagination(Schema):
    current_page: int
    per_page: int
    total: int
    total_pages: int
