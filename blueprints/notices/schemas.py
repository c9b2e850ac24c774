from typing import Any

from pydantic import Field

from blueprints.core.schemas import Pagination, Schema, Timestamp
from shop.notices.models import Kind, Platform


class NoticeOut(Schema):
    id: int
    kind: Kind
    title: str
    body: str
    path: str = Field(description="The store's own page about it, if there is one.")
    data: dict[str, Any] = Field(description="The ids of what it is about.")
    read_at: Timestamp | None
    created_at: Timestamp


class UnreadNoticesOut(Schema):
    unread_count: int


class NoticesPage(UnreadNoticesOut):
    notifications: list[NoticeOut]
    pagination: Pagination


class PreferenceOut(Schema):
    kind: Kind
    mail: bool
    push: bool


class PreferencesOut(Schema):
    preferences: list[PreferenceOut]


class DeviceOut(Schema):
    id: int
    platform: Platform
    created_at: Timestamp
