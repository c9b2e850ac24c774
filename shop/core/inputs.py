"""What the shop accepts from people. Pages, API and command line all validate through these."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Self

from email_validator import EmailNotValidError, validate_email
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
)
from pydantic_core import CoreSchema, ErrorDetails, PydanticKnownError, core_schema

from shop.core.errors import Invalid
from shop.core.i18n import LANGUAGES, _
from shop.core.money import MAX_AMOUNT, MINOR_PER_MAJOR, to_major
from shop.core.numerals import westernise
from shop.core.prices import read_price
from shop.core.store import Store

MAX_ID = 10**18 - 1
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")


class Input(BaseModel):
    model_config = ConfigDict(defer_build=True)

    @classmethod
    def parse(cls, data: object) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InvalidInput(error) from None


class Changes(Input):
    """`class AddressChanges(Changes, Address)` has Address's rules, and every field is optional."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        for field in cls.model_fields.values():
            field.default, field.default_factory = None, None

    def given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.model_fields_set}


class InvalidInput(Invalid):
    def __init__(self, error: ValidationError) -> None:
        super().__init__()
        self.missing: list[str] = []
        for problem in error.errors()[:50]:
            name = ".".join(map(str, problem["loc"])) or "body"
            self.fields.setdefault(name, _explain(problem))
            if _is_missing(problem):
                self.missing.append(name)
        self.detail = " ".join(self.fields.values())


def _is_missing(problem: ErrorDetails) -> bool:
    return problem["type"] == "missing" or problem["input"] is None or problem["input"] == ""


def _explain(problem: ErrorDetails) -> str:
    if _is_missing(problem) and problem["type"] != "value_error":
        return _("This is required.")
    limits: Mapping[str, Any] = problem.get("ctx", {})
    match problem["type"]:
        case "value_error":
            return str(limits["error"])
        case "string_too_long":
            return _("Use at most %(n)d characters.", n=limits["max_length"])
        case "string_too_short":
            return _("Use at least %(n)d characters.", n=limits["min_length"])
        case "too_long":
            return _("Give at most %(n)d.", n=limits["max_length"])
        case "too_short":
            return _("Give at least %(n)d.", n=limits["min_length"])
        case "greater_than_equal":
            return _("Must be %(n)s or more.", n=limits["ge"])
        case "less_than_equal":
            return _("Must be %(n)s or less.", n=limits["le"])
        case "enum" | "literal_error":
            return _("Must be one of: %(choices)s.", choices=limits["expected"])
        case "string_type" | "string_unicode":
            return _("Must be text.")
        case "int_type":
            return _("Must be a whole number.")
        case "bool_type" | "bool_parsing":
            return _("Must be true or false.")
        case "model_type" | "dict_type":
            return _("Must be an object.")
        case "list_type":
            return _("Must be a list.")
    return _("This is not valid.")


@dataclass(frozen=True)
class Text:
    """`Annotated[str, Text(100)]`: trimmed, storable in any database, and of a stated length."""

    max_length: int
    required: bool = True
    multiline: bool = False
    code: bool = False  # A number or a code, whose digits are the same in any script.

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        text = core_schema.str_schema(
            min_length=int(self.required), max_length=self.max_length, strict=True
        )
        return core_schema.no_info_before_validator_function(self._clean, text)

    def _clean(self, value: object) -> object:
        if value is None and not self.required:
            return ""
        if not isinstance(value, str):
            return value
        if _CONTROL_CHARACTERS.search(value):
            raise ValueError(_("Remove the hidden control characters."))
        text = unicodedata.normalize("NFC", westernise(value) if self.code else value)
        return text.replace("\r\n", "\n").strip() if self.multiline else " ".join(text.split())


@dataclass(frozen=True)
class Whole:
    """`Annotated[int, Whole(1, 100)]`: a whole number in range, also when typed as text."""

    least: int
    most: int

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        number = core_schema.int_schema(ge=self.least, le=self.most, strict=True)
        return core_schema.no_info_before_validator_function(self._read, number)

    def _read(self, value: object) -> object:
        if isinstance(value, str) and re.fullmatch(r"\s*-?\d{1,30}\s*", westernise(value)):
            return int(westernise(value))
        if isinstance(value, Decimal) and value.adjusted() < 30 and value == value.to_integral():
            return int(value)
        return value


def read_amount(value: object) -> int:
    """Major units as people and JSON give them, to minor units."""
    if value is None or value == "":
        raise PydanticKnownError("missing")
    if isinstance(value, str):
        value, currency = read_price(value)
        if currency and currency != (own := Store.load().currency):
            raise ValueError(_("Give the amount in %(currency)s.", currency=own))
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError(_("Must be an amount, such as 4500 or 4500.50."))
    if value < 0:
        raise ValueError(_("Must not be negative."))
    if value > to_major(MAX_AMOUNT):
        raise ValueError(_("Must be %(n)s or less.", n=f"{to_major(MAX_AMOUNT):,}"))
    if Decimal(value).quantize(Decimal("0.01")) != value:
        raise ValueError(_("Use at most two decimal places."))
    return int(value * MINOR_PER_MAJOR)


def _above_zero(amount: int) -> int:
    if amount <= 0:
        raise ValueError(_("Must be more than zero."))
    return amount


def _email(text: str) -> str:
    try:
        address = validate_email(text, check_deliverability=False, allow_smtputf8=False)
    except EmailNotValidError:
        raise ValueError(_("Enter an email address, such as ada@example.com.")) from None
    return str(address.ascii_email).lower()


def _phone(text: str) -> str:
    digits = re.sub(r"[ ().-]", "", text)
    if text and not re.fullmatch(r"\+?[0-9]{7,15}", digits):
        raise ValueError(_("Enter a phone number, such as 0803 123 4567."))
    return text


def _language(code: str) -> str:
    if code not in LANGUAGES:
        raise ValueError(_("Must be one of: %(choices)s.", choices=", ".join(LANGUAGES)))
    return code


def _none_if_blank(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


# `Annotated[Amount | None, Blankable]`: an empty form field means None.
Blankable = BeforeValidator(_none_if_blank)

Id = Annotated[int, Whole(1, MAX_ID)]
Name = Annotated[str, Text(100)]
Email = Annotated[
    str,
    Text(254),
    AfterValidator(_email),
    WithJsonSchema({"type": "string", "format": "email", "maxLength": 254}),
]
Phone = Annotated[str, Text(32, code=True), AfterValidator(_phone)]
OptionalPhone = Annotated[str, Text(32, required=False, code=True), AfterValidator(_phone)]
LanguageCode = Annotated[
    str,
    Text(12),
    AfterValidator(_language),
    WithJsonSchema({"type": "string", "enum": list(LANGUAGES)}),
]
# Given in major units; the parsed model holds minor units.
Amount = Annotated[
    int,
    PlainValidator(read_amount),
    WithJsonSchema({"type": "number", "minimum": 0, "examples": [4500]}),
]
PositiveAmount = Annotated[Amount, AfterValidator(_above_zero)]
