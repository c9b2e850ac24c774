from pydantic import AliasPath, Field

from blueprints.core.schemas import Schema, Timestamp
from blueprints.market.listings.schemas import FullListingOut
from blueprints.market.paging import MarketPagination
from blueprints.market.sellers.schemas import AdminSellerProfileOut
from shop.market.moderation.models import Act, ReportAction, ReportReason, ReportStatus, TargetType


class ReportOut(Schema):
    id: int
    target_type: TargetType
    target_id: int
    reason: ReportReason
    description: str
    status: ReportStatus
    created_at: Timestamp


class ReportsOut(Schema):
    reports: list[ReportOut]
    pagination: MarketPagination


class ModeratedUserOut(Schema):
    id: int
    name: str = Field(validation_alias="display_name")
    is_active: bool = Field(description="False while banned, and once closed.")
    is_closed: bool


class SnapshotOut(Schema):
    title: str
    text: str
    details: list[str]
    photos: list[str]
    staff_path: str = Field(description="The admin page that shows it as it is now, if any.")


class ReportedDealOut(Schema):
    id: int
    title: str


class AdminReportOut(ReportOut):
    reporter: ModeratedUserOut
    reported_user: ModeratedUserOut
    snapshot: SnapshotOut = Field(description="As it was when it was reported.")
    deal: ReportedDealOut | None = Field(description="Null unless `target_type` is `deal`.")
    action: ReportAction | None
    notes: str
    resolved_by_id: int | None
    resolved_at: Timestamp | None


class AdminReportsOut(Schema):
    reports: list[AdminReportOut]
    pagination: MarketPagination


class AdminListingsOut(Schema):
    listings: list[FullListingOut]
    pagination: MarketPagination


class StandingOut(Schema):
    user: ModeratedUserOut
    seller_profile: AdminSellerProfileOut | None
    warnings: int
    reports_against: int
    reports_made: int


class DecisionOut(Schema):
    id: int
    action: Act
    target_id: int = Field(description="Of the kind that `action` starts with.")
    label: str
    reason: str
    staff_id: int
    staff_name: str = Field(validation_alias=AliasPath("staff", "name"))
    created_at: Timestamp


class DecisionsOut(Schema):
    decisions: list[DecisionOut]
    pagination: MarketPagination


class QueuesOut(Schema):
    sellers: int
    listings: int
    reports: int
