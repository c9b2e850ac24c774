"""What a customer does: report something, and see what came of it."""

from dataclasses import asdict
from datetime import timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.accounts.customers import require_active
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, TooManyRequests
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Id, Input, Text
from shop.core.paging import Page, Paging, paginate
from shop.market.chat.events import lock_people
from shop.market.moderation.evidence import Sighting
from shop.market.moderation.models import Complaint, ReportReason, ReportStatus, TargetType
from shop.market.moderation.targets import TARGETS
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic

REPORTS_AN_HOUR = 10


class Subject(Input):
    target_type: TargetType
    target_id: Id


class NewReport(Input):
    target_type: TargetType | None = None
    target_id: Id | None = None
    reported_user_id: Id | None = Field(None, description="Short for a `target_type` of `user`.")
    deal_id: Id | None = Field(None, description="Short for `deal`. It reports the other party.")
    reason: ReportReason
    description: Annotated[str, Text(1000, required=False, multiline=True)] = Field(
        "", description="Required when the reason is `other`."
    )

    @property
    def subject(self) -> Subject:
        if self.deal_id and not (self.target_type or self.target_id):
            return Subject(target_type=TargetType.DEAL, target_id=self.deal_id)
        if self.reported_user_id and not (self.target_type or self.target_id):
            return Subject(target_type=TargetType.USER, target_id=self.reported_user_id)
        return Subject.parse(dict(self))


def look_at(reporter: Customer, subject: Subject) -> Sighting:
    seen = TARGETS[subject.target_type].look(reporter, subject.target_id)
    if seen.owner_id == reporter.id:
        raise Conflict("own_content", _("You cannot report yourself"))
    return seen


def has_reported(reporter: Customer, subject: Subject) -> bool:
    theirs = select(Complaint.id).filter_by(reporter_id=reporter.id, **dict(subject))
    return db.session.scalar(theirs.filter_by(status=ReportStatus.PENDING)) is not None


@atomic
def file_report(reporter: Customer, given: NewReport) -> Complaint:
    subject = given.subject
    if given.reason is ReportReason.OTHER and not given.description:
        raise Invalid(description=_("Tell us what is wrong."))
    seen = look_at(reporter, subject)
    lock_people((reporter.id, seen.owner_id))
    db.session.refresh(reporter)
    require_active(reporter)
    if has_reported(reporter, subject):
        detail = _("You have already reported this, and we will look at it.")
        raise Conflict("already_reported", _("Already reported"), detail=detail)
    _keep_to_the_rate(reporter)
    report = Complaint(
        **dict(subject),
        reporter_id=reporter.id,
        reported_user_id=seen.owner_id,
        snapshot=asdict(seen.snapshot),
        reason=given.reason,
        description=given.description,
    )
    db.session.add(report)
    db.session.flush()
    with speaking(STAFF_LANGUAGE):
        facts = {"kind": TARGETS[report.target_type].name, "reason": report.reason_name}
        notify_staff(
            Topic.REPORT_FILED, _("%(kind)s reported: %(reason)s", **facts), report_id=report.id
        )
    return report


def reports_by(reporter: Customer, paging: Paging) -> Page[Complaint]:
    theirs = select(Complaint).filter_by(reporter_id=reporter.id)
    return paginate(theirs.order_by(Complaint.id.desc()), paging)


def _keep_to_the_rate(reporter: Customer) -> None:
    an_hour_ago = clock.now() - timedelta(hours=1)
    recent = select(Complaint.created_at).filter_by(reporter_id=reporter.id)
    times = db.session.scalars(recent.where(Complaint.created_at > an_hour_ago)).all()
    if len(times) >= REPORTS_AN_HOUR:
        raise TooManyRequests(
            "too_many_reports",
            _("Too many reports"),
            retry_after=int((min(times) - an_hour_ago).total_seconds()) + 1,
            detail=_("You have sent many reports. Try again in an hour."),
        )
