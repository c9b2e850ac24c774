"""The steps that goods take on their way to a buyer, as a whole order or as one parcel of it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.fulfilment.models import Parcel
from shop.orders.models import FulfilmentStatus, Order
from shop.webhooks.events import Event


class Step(StrEnum):
    PACK = "pack"
    SHIP = "ship"  # For a pickup order: ready to collect.
    DELIVER = "deliver"  # For a pickup order: collected.


@dataclass(frozen=True)
class Move:
    starts: tuple[FulfilmentStatus, ...]
    end: FulfilmentStatus
    event: Event


NOT_SHIPPED = (FulfilmentStatus.UNFULFILLED, FulfilmentStatus.PACKED)
# A step may be skipped, as when goods cross the counter. None can be taken back.
MOVES = {
    Step.PACK: Move((FulfilmentStatus.UNFULFILLED,), FulfilmentStatus.PACKED, Event.ORDER_PACKED),
    Step.SHIP: Move(NOT_SHIPPED, FulfilmentStatus.SHIPPED, Event.ORDER_SHIPPED),
    Step.DELIVER: Move(
        (*NOT_SHIPPED, FulfilmentStatus.SHIPPED), FulfilmentStatus.DELIVERED, Event.ORDER_DELIVERED
    ),
}


def _web_address(text: str) -> str:
    try:
        parts = urlsplit(text)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and " " not in text
    except ValueError:
        is_sound = False
    if text and not is_sound:
        raise ValueError(_("Paste the whole link, starting with https:// or http://."))
    return text


class ParcelTracking(Input):
    carrier: Annotated[str, Text(100, required=False)] = Field("", examples=["GIG Logistics"])
    tracking_number: Annotated[str, Text(100, required=False)] = ""
    tracking_url: Annotated[str, Text(2000, required=False), AfterValidator(_web_address)] = Field(
        "", examples=["https://example.com/track/1234"]
    )


def tracking_of(goods: Order | Parcel) -> dict[str, object]:
    return {name: getattr(goods, name) for name in ParcelTracking.model_fields}


def how_to_track(goods: Order | Parcel) -> list[str]:
    facts = (
        (_("Carrier"), goods.carrier),
        (_("Tracking number"), goods.tracking_number),
        (_("Track your parcel"), goods.tracking_url),
    )
    return [f"{label}: {value}" for label, value in facts if value]
