from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.accounts.models import Customer
from shop.core.columns import Choice, Str
from shop.core.database import AppendOnly, Model
from shop.core.i18n import _l
from shop.staff.models import Staff


class TargetType(StrEnum):
    """Each has a row in `targets.TARGETS`."""

    LISTING = "listing"
    SELLER = "seller"
    USER = "user"
    MESSAGE = "message"
    REVIEW = "review"
    REQUEST = "request"
    DEAL = "deal"
    RATING = "rating"


class ReportReason(StrEnum):
    SCAM = "scam"
    FAKE_OFFER = "fake_offer"
    NO_SHOW = "no_show"
    RUDE = "rude"
    SPAM = "spam"
    PROHIBITED = "prohibited"
    COUNTERFEIT = "counterfeit"
    MISLEADING = "misleading"
    UNAVAILABLE = "unavailable"
    OTHER = "other"


REASON_NAMES = {
    ReportReason.SCAM: _l("Scam or fraud"),
    ReportReason.FAKE_OFFER: _l("Fake offer"),
    ReportReason.NO_SHOW: _l("Did not turn up"),
    ReportReason.RUDE: _l("Rude or abusive"),
    ReportReason.SPAM: _l("Spam or duplicate"),
    ReportReason.PROHIBITED: _l("Illegal or not allowed"),
    ReportReason.COUNTERFEIT: _l("Counterfeit or stolen"),
    ReportReason.MISLEADING: _l("Misleading, or in the wrong category"),
    ReportReason.UNAVAILABLE: _l("No longer available"),
    ReportReason.OTHER: _l("Something else"),
}


class ReportStatus(StrEnum):
    PENDING = "pending"
    RESOLVED = "resolved"
    DISMISSED = "dismissed"


class ReportAction(StrEnum):
    DISMISS = "dismiss"
    WARN = "warn"
    REMOVE = "remove"
    BAN = "ban"


class Complaint(Model):
    """A customer's report. `snapshot` is what they saw, whatever has become of it since."""

    __tablename__ = "reports"
    __table_args__ = (Index(None, "target_type", "target_id"), Index(None, "status", "id"))

    reporter_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    reported_user_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    target_type: Mapped[TargetType] = mapped_column(Choice(TargetType))
    target_id: Mapped[int]
    snapshot: Mapped[dict[str, Any]]
    reason: Mapped[ReportReason] = mapped_column(Choice(ReportReason))
    description: Mapped[str] = mapped_column(default="")
    status: Mapped[ReportStatus] = mapped_column(Choice(ReportStatus), default=ReportStatus.PENDING)
    action: Mapped[ReportAction | None] = mapped_column(Choice(ReportAction))
    notes: Mapped[str] = mapped_column(default="")
    resolved_by_id: Mapped[int | None] = mapped_column(ForeignKey("staff.id"))
    resolved_at: Mapped[datetime | None]

    reporter: Mapped[Customer] = relationship(foreign_keys=reporter_id)
    reported_user: Mapped[Customer] = relationship(foreign_keys=reported_user_id)
    resolved_by: Mapped[Staff | None] = relationship()

    @property
    def reason_name(self) -> str:
        return str(REASON_NAMES[self.reason])

    @property
    def deal(self) -> dict[str, object] | None:
        if self.target_type is not TargetType.DEAL:
            return None
        return {"id": self.target_id, "title": self.snapshot["title"]}

    @property
    def is_open(self) -> bool:
        return self.status is ReportStatus.PENDING


class Act(StrEnum):
    """Spelt as in the audit log: what was acted on, then what was done."""

    SELLER_APPROVED = "seller.approved"
    SELLER_REJECTED = "seller.rejected"
    NAME_APPROVED = "seller.name_approved"
    NAME_REJECTED = "seller.name_rejected"
    LIMIT_CHANGED = "seller.limit_changed"
    LISTING_APPROVED = "listing.approved"
    LISTING_CORRECTED = "listing.corrected"
    LISTING_DENIED = "listing.denied"
    LISTING_REMOVED = "listing.removed"
    MESSAGE_REMOVED = "message.hidden"
    REVIEW_REMOVED = "review.hidden"
    REQUEST_REMOVED = "request.removed"
    RATING_REMOVED = "rating.removed"
    WARNED = "customer.warned"
    BANNED = "customer.blocked"
    BAN_LIFTED = "customer.unblocked"
    REPORT_UPHELD = "report.upheld"
    REPORT_DISMISSED = "report.dismissed"


ACT_NAMES = {
    Act.SELLER_APPROVED: _l("Approved as a seller"),
    Act.SELLER_REJECTED: _l("Application rejected"),
    Act.NAME_APPROVED: _l("New name approved"),
    Act.NAME_REJECTED: _l("New name rejected"),
    Act.LIMIT_CHANGED: _l("Listing limit changed"),
    Act.LISTING_APPROVED: _l("Listing approved"),
    Act.LISTING_CORRECTED: _l("Listing corrected"),
    Act.LISTING_DENIED: _l("Listing denied"),
    Act.LISTING_REMOVED: _l("Listing removed"),
    Act.MESSAGE_REMOVED: _l("Message removed"),
    Act.REVIEW_REMOVED: _l("Review removed"),
    Act.REQUEST_REMOVED: _l("Request removed"),
    Act.RATING_REMOVED: _l("Rating removed"),
    Act.WARNED: _l("Warned"),
    Act.BANNED: _l("Banned"),
    Act.BAN_LIFTED: _l("Ban lifted"),
    Act.REPORT_UPHELD: _l("Report upheld"),
    Act.REPORT_DISMISSED: _l("Report dismissed"),
}


class Decision(AppendOnly):
    """One line of a person's history, which moderators can read without the audit log."""

    __tablename__ = "moderation_decisions"

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    staff_id: Mapped[int] = mapped_column(ForeignKey("staff.id"))
    action: Mapped[Act] = mapped_column(Choice(Act))
    target_id: Mapped[int]
    label: Mapped[str] = mapped_column(Str(255), default="")
    reason: Mapped[str] = mapped_column(default="")

    staff: Mapped[Staff] = relationship()

    @property
    def action_name(self) -> str:
        return str(ACT_NAMES[self.action])
