"""Background work that keeps failing, in words for staff."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import func, select, update
from sqlalchemy.exc import IntegrityError

from shop.core import clock
from shop.core.database import atomic, db, rows_changed, transaction
from shop.core.i18n import _, _l
from shop.core.outbox import Job, enqueue, job
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.staff.audit import audit
from shop.staff.models import Staff

TRIES_BEFORE_SHOWN = 4  # About two minutes, so that a restarted mail server worries nobody.
NAMES = {
    "mail": _l("Sending mail"),
    "sms": _l("Sending text messages"),
    "refunds": _l("Sending refunds to Paystack"),
    "cards": _l("Removing saved cards at Paystack"),
    "imports": _l("Importing products"),
    "webhooks": _l("Sending webhooks"),
}

_KEEPS_FAILING = Job.done_at.is_(None) & (Job.attempts >= TRIES_BEFORE_SHOWN)


@dataclass(frozen=True)
class FailingWork:
    kind: str
    name: str
    count: int
    given_up: int  # Of `count`, those no longer tried.
    since: datetime
    last_error: str


def failing_work() -> list[FailingWork]:
    figures = (func.count(), func.count(Job.due_at), func.min(Job.created_at), func.max(Job.id))
    kinds = select(Job.kind, *figures).where(_KEEPS_FAILING).group_by(Job.kind).order_by(Job.kind)
    rows = db.session.execute(kinds).all()
    newest = select(Job.kind, Job.last_error).where(Job.id.in_([row[-1] for row in rows]))
    errors = dict(db.session.execute(newest).all()) if rows else {}
    return [
        FailingWork(kind, _name(kind), count, count - waiting, since, errors.get(kind, ""))
        for kind, count, waiting, since, _newest in rows
    ]


@atomic
def retry_now(staff: Staff) -> int:
    """The worker's next sweep takes them. One that was given up gets one more try."""
    count = rows_changed(update(Job).where(_KEEPS_FAILING).values(due_at=clock.now()))
    audit(staff, "settings.jobs_retried", None, _("Work that keeps failing"), after={"jobs": count})
    return count


@job("failing.watch", every=timedelta(minutes=5))
def watch() -> None:
    """Tell staff once a day, for as long as something is still being tried in vain."""
    if any(each.count > each.given_up for each in failing_work()):
        with suppress(IntegrityError), transaction():
            enqueue(tell_staff, {}, key=f"failing work:{clock.now():%Y-%m-%d}")


@job("failing.tell_staff")
@atomic
def tell_staff() -> None:
    if names := ", ".join(dict.fromkeys(each.name for each in failing_work())):
        message = _("This keeps failing: %(work)s. See Settings, under Mail.", work=names)
        notify_staff(Topic.JOBS_FAILING, message, failing_jobs=True)


def _name(kind: str) -> str:
    return str(NAMES.get(kind.partition(".")[0]) or _("Other background work"))
