"""What staff do with reports."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import Select, select
from sqlalchemy.orm import joinedload

from shop.core import clock
from shop.core.database import atomic, db, locked
from shop.core.errors import Conflict, NotFound
from shop.core.i18n import _, speaking
from shop.core.inputs import Id, Input
from shop.core.paging import Page, Paging, paginate
from shop.market.chat.events import lock_people
from shop.market.moderation import history, people
from shop.market.moderation.history import AlreadyDecided, Grounds, OptionalWhy, Why
from shop.market.moderation.models import (
    Act,
    Complaint,
    ReportAction,
    ReportReason,
    ReportStatus,
    TargetType,
)
from shop.market.moderation.personal_data import forget_evidence
from shop.market.moderation.targets import TARGETS
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.staff.audit import audit
from shop.staff.models import Staff


class ReportSearch(Paging):
    status: ReportStatus | None = None
    target_type: TargetType | None = None
    target_id: Id | None = None
    reporter_id: Id | None = None
    reported_user_id: Id | None = None


class Resolution(Input):
    action: ReportAction
    notes: Why = Field(description="Why. Only staff read it, so it may name the reporter.")
    message: OptionalWhy = Field(
        "", description="What the reported person is told. Without it, the report's `reason`."
    )


def search_reports(search: ReportSearch) -> Page[Complaint]:
    """Pending reports are a queue, oldest first. Any other list is newest first."""
    wanted = search.model_dump(exclude={"page", "per_page"}, exclude_none=True)
    order = Complaint.id.asc() if search.status is ReportStatus.PENDING else Complaint.id.desc()
    return paginate(_with_people().filter_by(**wanted).order_by(order), search)


def get_report(report_id: int) -> Complaint:
    if report := db.session.scalar(_with_people().filter_by(id=report_id)):
        return report
    raise NotFound("report_not_found", _("Report not found"))


@atomic
def resolve(staff: Staff, report_id: int, given: Resolution) -> Complaint:
    report = get_report(report_id)
    # Decisions about one person take turns on their account.
    lock_people((report.reported_user_id, report.reporter_id))
    db.session.expire_all()
    if not report.is_open:
        raise AlreadyDecided
    _carry_out(staff, report, given)
    for each in _answered_with(report, given.action):
        _close(staff, each, given)
    act = Act.REPORT_DISMISSED if given.action is ReportAction.DISMISS else Act.REPORT_UPHELD
    notes = given.notes
    audit(
        staff, act, report.id, report.reason_name, after={"action": given.action, "reason": notes}
    )
    history.remember(staff, report.reported_user_id, act, report.id, report.reason_name, notes)
    if report.reported_user.is_closed:
        forget_evidence(report.reported_user)
    return report


def _with_people() -> Select[Complaint]:
    named = (Complaint.reporter, Complaint.reported_user, Complaint.resolved_by)
    return select(Complaint).options(*map(joinedload, named))


def _carry_out(staff: Staff, report: Complaint, given: Resolution) -> None:
    """A ban also removes the thing, so that lifting the ban does not bring it back."""
    person, remove = report.reported_user, TARGETS[report.target_type].remove
    told = given.message or _usual_message(report)
    if given.action is ReportAction.REMOVE and remove is None:
        raise Conflict("cannot_remove", _("This cannot be removed. Warn or ban the person."))
    if given.action is ReportAction.WARN:
        people.give_warning(staff, person, told)
    if given.action is ReportAction.BAN and person.is_active:
        people.ban(staff, person.id, Grounds(reason=told))
    if given.action in (ReportAction.REMOVE, ReportAction.BAN) and remove:
        remove(staff, report, told)


def _usual_message(report: Complaint) -> str:
    with speaking(report.reported_user.language):
        if report.reason is ReportReason.OTHER:
            return _("Our rules were broken.")
        return _("Reason: %(reason)s", reason=report.reason_name)


def _answered_with(report: Complaint, action: ReportAction) -> Sequence[Complaint]:
    """Ten people reporting one listing call for one warning, not ten."""
    if action is ReportAction.DISMISS:
        return [report]
    alike = select(Complaint).filter_by(
        target_type=report.target_type,
        target_id=report.target_id,
        reported_user_id=report.reported_user_id,
        status=ReportStatus.PENDING,
    )
    if action is ReportAction.WARN:
        alike = alike.filter_by(reason=report.reason)
    return db.session.scalars(locked(alike.order_by(Complaint.id))).all()


def _close(staff: Staff, report: Complaint, given: Resolution) -> None:
    is_upheld = given.action is not ReportAction.DISMISS
    report.status = ReportStatus.RESOLVED if is_upheld else ReportStatus.DISMISSED
    report.action, report.notes = given.action, given.notes
    report.resolved_by, report.resolved_at = staff, clock.now()

    def title() -> str:
        if is_upheld:
            return _("Thank you for your report. We have acted on it.")
        return _("Thank you for your report. We looked, and found no rule broken.")

    notify(report.reporter, Kind.MODERATION, title, "", report_id=report.id)
