from typing import Any

from pydantic import Field

from blueprints.core.schemas import Pagination, Schema, Timestamp
from shop.notifications.models import Topic
from shop.staff.roles import Permission, Role


class AdminOut(Schema):
    admin_id: int = Field(validation_alias="id")
    name: str
    email: str
    role: Role
    permissions: list[Permission]
    totp_enabled: bool
    mail_topics: list[Topic]
    created_at: Timestamp
    updated_at: Timestamp


class AdminLoginOut(AdminOut):
    api_token: str


class AdminAccountOut(AdminOut):
    recovery_codes_left: int


class TotpEnrolmentOut(Schema):
    secret: str
    uri: str


class RecoveryCodesOut(Schema):
    recovery_codes: list[str]


class StaffOut(Schema):
    id: int
    name: str
    email: str
    role: Role
    is_active: bool
    is_invited: bool
    totp_enabled: bool
    created_at: Timestamp


class StaffListOut(Schema):
    staff: list[StaffOut]
    pagination: Pagination


class AuditActorOut(Schema):
    id: int
    name: str
    email: str


class AuditEntryOut(Schema):
    id: int
    staff: AuditActorOut | None = Field(description="Null for the command line, or a seller.")
    action: str
    target_type: str
    target_id: int | None
    label: str
    before: dict[str, Any]
    after: dict[str, Any]
    created_at: Timestamp


class AuditLogOut(Schema):
    entries: list[AuditEntryOut]
    pagination: Pagination
