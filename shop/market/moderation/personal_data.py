"""Reports and decisions in a customer's data export, and when their account closes."""

from dataclasses import asdict
from datetime import timedelta

from sqlalchemy import delete, select, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core.database import db, rows_changed
from shop.market.listings.models import SellerListing
from shop.market.listings.photo_files import discard_later
from shop.market.moderation.evidence import Snapshot
from shop.market.moderation.models import Act, Complaint, Decision, ReportStatus
from shop.notifications.models import Notification, Topic
from shop.shoppers.anonymising import BLANK
from shop.staff.models import AuditEntry

# Their notes may name the reporter.
FOR_STAFF_ONLY = (Act.REPORT_UPHELD, Act.REPORT_DISMISSED)
OF_A_REPORT = ("target_type", "target_id", "reason", "description", "status", "created_at")
OF_A_DECISION = ("action", "label", "reason", "created_at")


@belongings.records_of.add
def _export(customer: Customer) -> belongings.Records:
    made = select(Complaint).filter_by(reporter_id=customer.id).order_by(Complaint.id)
    decided = select(Decision).filter_by(customer_id=customer.id).order_by(Decision.id)
    return {
        "reports_made": [
            {name: getattr(report, name) for name in OF_A_REPORT}
            for report in db.session.scalars(made)
        ],
        "moderation_decisions": [
            {name: getattr(decision, name) for name in OF_A_DECISION}
            for decision in db.session.scalars(
                decided.where(Decision.action.not_in(FOR_STAFF_ONLY))
            )
        ],
    }


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """What was done, by whom and when stays. The words go."""
    made = select(Complaint).filter_by(reporter_id=customer.id)
    for report in db.session.scalars(made).all():
        report.description = ""
        if report.notes:
            _forget_notes(report)
    forget_evidence(customer)
    _forget_calls_to_review(customer)


def _forget_notes(report: Complaint) -> None:
    """Also from the reports that were settled with it, under any of which they may be recorded."""
    alike = select(Complaint).filter_by(target_type=report.target_type, target_id=report.target_id)
    settled = db.session.scalars(alike.filter_by(notes=report.notes)).all()
    for each in settled:
        each.notes = ""
    ids = [each.id for each in settled]
    decided = update(Decision).where(Decision.action.in_(FOR_STAFF_ONLY))
    rows_changed(decided.where(Decision.target_id.in_(ids)).values(reason=""))
    audited = select(AuditEntry).filter_by(target_type="report")
    for entry in db.session.scalars(audited.where(AuditEntry.target_id.in_(ids))).all():
        _blank_reason(entry)


def _forget_calls_to_review(customer: Customer) -> None:
    """Staff's notifications, which quote a listing's title."""
    theirs = select(SellerListing.id).where(SellerListing.seller.has(customer_id=customer.id))
    quoting = delete(Notification).where(
        Notification.type == Topic.LISTING_SUBMITTED,
        Notification.data["listing_id"].as_integer().in_(theirs),
    )
    rows_changed(quoting.execution_options(synchronize_session=False))


def forget_evidence(customer: Customer) -> None:
    """An open report keeps its evidence until it is decided, or closing would be a way out."""
    about = select(Complaint).filter_by(reported_user_id=customer.id)
    for report in db.session.scalars(about.where(Complaint.status != ReportStatus.PENDING)).all():
        discard_later(report.snapshot["photos"], delay=timedelta())
        report.snapshot, report.description, report.notes = asdict(Snapshot()), "", ""
    rows_changed(update(Decision).filter_by(customer_id=customer.id).values(label="", reason=""))
    same = (Decision.action == AuditEntry.action) & (Decision.target_id == AuditEntry.target_id)
    audited = select(AuditEntry).join(Decision, same).where(Decision.customer_id == customer.id)
    for entry in db.session.scalars(audited).unique().all():
        blanked = update(AuditEntry).filter_by(id=entry.id)
        if entry.target_type == "listing":
            rows_changed(blanked.values(label=BLANK, folded_label=BLANK))
        if entry.action == Act.LISTING_CORRECTED:
            before, after = (dict.fromkeys(each, BLANK) for each in (entry.before, entry.after))
            rows_changed(blanked.values(before=before, after=after))
        else:
            _blank_reason(entry)


def _blank_reason(entry: AuditEntry) -> None:
    if "reason" in entry.after:
        blanked = update(AuditEntry).filter_by(id=entry.id)
        rows_changed(blanked.values(after=entry.after | {"reason": BLANK}))
