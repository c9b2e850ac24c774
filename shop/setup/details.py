"""The store's name, look, place and contact details."""

import re
from functools import cache
from typing import Annotated, Any
from zoneinfo import available_timezones

from pydantic import AfterValidator
from sqlalchemy import select

from shop.core.database import atomic, db, end_reading
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import (
    Blankable,
    Changes,
    Email,
    Input,
    LanguageCode,
    Name,
    OptionalPhone,
    Text,
    Whole,
)
from shop.core.money import SYMBOLS
from shop.core.store import Store
from shop.inventory.stock import StockSettings
from shop.media.images import store_image
from shop.media.sizes import THUMBNAIL_WIDTH, sized_url
from shop.orders.models import Order
from shop.shipping.places import find_country
from shop.staff.audit import audit
from shop.staff.models import Staff

# What takes the place of a local number's leading 0. Côte d'Ivoire keeps the 0.
_DIALLING_PREFIXES = {"NG": "234", "GH": "233", "KE": "254", "ZA": "27", "CI": "2250"}


@cache
def time_zones() -> list[str]:
    places = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific"
    return [*sorted(name for name in available_timezones() if re.match(places, name)), "UTC"]


def _colour(text: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", text):
        raise ValueError(_("Enter a colour such as #14532d."))
    return text.lower()


def _currency(text: str) -> str:
    if text.upper() not in SYMBOLS:
        raise ValueError(_("Must be one of: %(choices)s.", choices=", ".join(SYMBOLS)))
    return text.upper()


def _time_zone(text: str) -> str:
    if text not in time_zones():
        raise ValueError(_("Choose a time zone, such as Africa/Lagos."))
    return text


def _country(text: str) -> str:
    if country := find_country(text):
        return country.name
    raise ValueError(_("Choose a country, such as Nigeria."))


class StoreDetails(Input):
    name: Name
    tagline: Annotated[str, Text(160, required=False)]
    colour: Annotated[Name, AfterValidator(_colour)]
    currency: Annotated[Name, AfterValidator(_currency)]
    time_zone: Annotated[Name, AfterValidator(_time_zone)]
    country: Annotated[Name, AfterValidator(_country)]
    language: LanguageCode
    email: Annotated[Email | None, Blankable, AfterValidator(lambda email: email or "")]
    phone: OptionalPhone
    whatsapp: OptionalPhone
    address: Annotated[str, Text(500, required=False, multiline=True)]
    low_stock_threshold: Annotated[int, Whole(0, 1_000_000)]


class StoreChanges(Changes, StoreDetails):
    pass


def current_details() -> dict[str, Any]:
    return Store.load().model_dump() | StockSettings.load().model_dump()


def currency_is_fixed() -> bool:
    """Reports add amounts up, so all must be of one currency. An unpaid order may yet be paid."""
    return db.session.scalar(select(Order.id).limit(1)) is not None


@atomic
def change_details(staff: Staff, changes: StoreChanges) -> None:
    before = Store.change().model_dump() | StockSettings.load().model_dump()  # Locks the row.
    values = changes.given()
    if values.get("currency", before["currency"]) != before["currency"] and currency_is_fixed():
        fixed = {"currency": _("The currency cannot change once the store has orders.")}
        raise Conflict("currency_fixed", _("The currency cannot be changed"), fields=fixed)
    if values.get("whatsapp"):
        country = values.get("country", before["country"])
        values["whatsapp"] = international_number(values["whatsapp"], country)
    if "low_stock_threshold" in values:
        StockSettings.change(low_stock_threshold=values.pop("low_stock_threshold"))
    Store.change(**values)
    _record(staff, before)


def prepare_logo(picture: bytes) -> str:
    """Keep the picture, and give the address for `set_logo`. Slow, so outside any transaction."""
    end_reading()
    return sized_url(store_image(picture).url, THUMBNAIL_WIDTH)


@atomic
def set_logo(staff: Staff, url: str) -> None:
    """An empty address removes the logo."""
    before = current_details()
    Store.change(logo_url=url)
    _record(staff, before)


def _record(staff: Staff, before: dict[str, Any]) -> None:
    if (after := current_details()) != before:
        audit(staff, "settings.updated", None, _("Store"), before=before, after=after)


def international_number(number: str, country: str) -> str:
    """WhatsApp links need the country's code: 0803 123 4567 becomes +2348031234567."""
    digits = re.sub(r"[^0-9]", "", number.replace("(0)", "")).removeprefix("00")
    found = find_country(country)
    prefix = _DIALLING_PREFIXES.get(found.code, "") if found else ""
    if prefix and digits.startswith(("0", f"{prefix}0")):
        return f"+{prefix}{digits.removeprefix(prefix)[1:]}"
    has_code = number.startswith(("+", "00")) or (prefix and digits.startswith(prefix))
    if has_code and not digits.startswith("0"):
        return f"+{digits}"
    raise Invalid(whatsapp=_("Start with the country's code, such as +234 803 123 4567."))
