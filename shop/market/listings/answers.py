"""A seller's answers to their category's attributes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.core.inputs import Text
from shop.core.numerals import westernise
from shop.core.text import fold
from shop.market.listings.attribute_models import (
    DECIMAL_PLACES,
    LONGEST_ANSWER,
    Attribute,
    AttributeKind,
    AttributeValue,
)
from shop.market.listings.attributes import attributes_of
from shop.market.listings.models import SellerListing

_NUMBER = re.compile(rf"-?(\d{{1,12}}|\d{{1,3}}(,\d{{3}}){{1,3}})(\.\d{{1,{DECIMAL_PLACES}}})?")
_BOOLEANS = {"true": "true", "yes": "true", "false": "false", "no": "false"}


def _as_text(value: object) -> object:
    return str(value).lower() if isinstance(value, bool | int | float | Decimal) else value


# As JSON or a form gives it. What it must be depends on the attribute.
TypedAnswer = Annotated[
    str,
    Text(LONGEST_ANSWER, required=False),
    BeforeValidator(_as_text),
    WithJsonSchema({"type": ["string", "number", "boolean", "null"]}),
]


def read_number(typed: str) -> Decimal:
    typed = westernise(typed)
    if not _NUMBER.fullmatch(typed):
        raise ValueError(_("Enter a number, such as 12 or 1.5."))
    return Decimal(typed.replace(",", "")).normalize() + 0  # Adding turns -0 into 0.


def spellings(typed: str) -> list[str]:
    """As typed, and as it would be stored were it a number or a yes/no. All are folded."""
    found = [fold(typed), _BOOLEANS.get(fold(typed), fold(typed))]
    with suppress(ValueError):
        found.append(f"{read_number(typed):f}")
    return found


def in_thousandths(number: Decimal) -> int:
    return int(number.scaleb(DECIMAL_PLACES))


def questions_for(category_id: int | None, listing: SellerListing | None) -> list[Attribute]:
    """The category's attributes. A listing that stays in it also keeps those it has answered."""
    asked = {each.key: each for each in attributes_of(category_id)}
    if listing and listing.product.category_id == category_id:
        for each in listing.facts:
            asked.setdefault(each.attribute.key, each.attribute)
    return list(asked.values())


def read_answers(
    category_id: int | None, typed: Mapping[str, str], listing: SellerListing | None
) -> dict[Attribute, str]:
    """Each answer as it is stored. Everything that is wrong is reported at once."""
    questions = questions_for(category_id, listing)
    earlier = {each.attribute: each.text for each in listing.facts} if listing else {}
    must_answer = {each for each in attributes_of(category_id) if each.required}
    unknown = typed.keys() - {each.key for each in questions}
    problems = dict.fromkeys(sorted(unknown), _("This category does not ask for this."))
    answers = {}
    for attribute in questions:
        if text := typed.get(attribute.key):
            try:
                unchanged = text == earlier.get(attribute)
                answers[attribute] = text if unchanged else _read(attribute, text)
            except ValueError as error:
                problems[attribute.key] = str(error)
        elif attribute in must_answer:
            problems[attribute.key] = _("This is required.")
    if problems:
        raise Invalid(**{f"attributes.{key}": problem for key, problem in problems.items()})
    return answers


def answers_that_fit(listing: SellerListing, category_id: int | None) -> dict[Attribute, str]:
    """Those of its answers that another category asks for too, and accepts."""
    earlier = {each.attribute.key: each for each in listing.facts}
    answers = {}
    for attribute in attributes_of(category_id):
        if value := earlier.get(attribute.key):
            with suppress(ValueError):
                is_same = value.attribute is attribute
                answers[attribute] = value.text if is_same else _read(attribute, value.text)
    return answers


def set_answers(listing: SellerListing, answers: Mapping[Attribute, str]) -> None:
    earlier = {each.attribute: each for each in listing.attribute_values}
    values = []
    for attribute, text in answers.items():
        value = earlier.get(attribute) or AttributeValue(attribute=attribute)
        value.text, value.folded_text = text, fold(text)
        if attribute.kind is AttributeKind.NUMBER:
            value.thousandths = in_thousandths(Decimal(text))
        values.append(value)
    listing.attribute_values = values
    listing.tag_with_answers()


def _read(attribute: Attribute, typed: str) -> str:
    match attribute.kind:
        case AttributeKind.NUMBER:
            return f"{_within_bounds(attribute, read_number(typed)):f}"
        case AttributeKind.BOOLEAN if fold(typed) not in _BOOLEANS:
            raise ValueError(_("Must be true or false."))
        case AttributeKind.BOOLEAN:
            return _BOOLEANS[fold(typed)]
        case AttributeKind.CHOICE:
            choices = {fold(each): each for each in attribute.choices}
            if fold(typed) not in choices:
                listed = ", ".join(attribute.choices)
                raise ValueError(_("Must be one of: %(choices)s.", choices=listed))
            return choices[fold(typed)]
    return typed


def _within_bounds(attribute: Attribute, number: Decimal) -> Decimal:
    if attribute.minimum is not None and number < attribute.minimum:
        raise ValueError(_("Must be %(n)s or more.", n=attribute.minimum))
    if attribute.maximum is not None and number > attribute.maximum:
        raise ValueError(_("Must be %(n)s or less.", n=attribute.maximum))
    return number
