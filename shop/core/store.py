"""What a merchant chooses. Each feature declares its own section of the settings."""

import functools
import hashlib
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any, ClassVar, NamedTuple, Self, cast
from zoneinfo import ZoneInfo

from flask import g
from pydantic import BaseModel, ConfigDict
from sqlalchemy import Select, Text, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Mapped, mapped_column

from shop.core import clock
from shop.core.columns import Str
from shop.core.database import Editable, atomic, db, locked
from shop.core.reading import prepared, read_rows


class StoredSection(Editable):
    __tablename__ = "settings"

    section: Mapped[str] = mapped_column(Str(40), unique=True)
    content: Mapped[dict[str, Any]]


class Section(BaseModel):
    """Settings as stored: amounts in minor units. Every field needs a default."""

    model_config = ConfigDict(frozen=True)
    section: ClassVar[str]

    @classmethod
    def load(cls) -> Self:
        """All sections are read once a request or job, so a change shows at once everywhere."""
        return cast(Self, _parse(cls, _snapshot().sections.get(cls.section, "{}")))

    @classmethod
    @atomic
    def change(cls, **values: object) -> Self:
        stored = locked(select(StoredSection).filter_by(section=cls.section))
        if db.session.scalar(stored) is None:
            with suppress(IntegrityError), db.session.begin_nested():  # Another may be first.
                db.session.add(StoredSection(section=cls.section, content={}))
        row = db.session.scalars(stored).one()
        changed = cls.model_validate(row.content | values)
        row.content = changed.model_dump(mode="json")
        g.pop("stored_settings", None)
        return changed


class _Snapshot(NamedTuple):
    sections: dict[str, str]  # As JSON.
    stamp: bytes


def settings_stamp() -> bytes:
    """Differs whenever any section does."""
    return _snapshot().stamp


@prepared
def all_sections() -> Select[str, str]:
    return select(StoredSection.section, StoredSection.content.cast(Text))


def adopt_sections(rows: Iterable[Sequence[str]]) -> None:
    """Use these rows of `all_sections` for the rest of the request."""
    g.stored_settings = _snapshot_of(frozenset((name, content) for name, content in rows))


def _snapshot() -> _Snapshot:
    snapshot: _Snapshot | None = g.get("stored_settings")
    if snapshot is None:
        adopt_sections(read_rows(all_sections()))
        return _snapshot()
    return snapshot


@functools.lru_cache(4)
def _snapshot_of(rows: frozenset[tuple[str, str]]) -> _Snapshot:
    return _Snapshot(dict(rows), hashlib.sha256(repr(sorted(rows)).encode()).digest())


@functools.lru_cache(64)
def _parse(kind: type[Section], content: str) -> Section:
    return kind.model_validate(json.loads(content))


class Store(Section):
    section = "store"

    name: str = "Oja"
    tagline: str = ""
    logo_url: str = ""
    colour: str = "#14532d"
    currency: str = "NGN"
    time_zone: str = "Africa/Lagos"
    language: str = "en"  # For whoever has not chosen one.
    country: str = "Nigeria"
    email: str = ""
    phone: str = ""
    whatsapp: str = ""
    address: str = ""

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


def local_time(moment: datetime) -> datetime:
    return moment.astimezone(Store.load().zone)


def today() -> date:
    return local_time(clock.now()).date()
