"""A customer's notices: reading them, and how long they are kept."""

from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Select, delete, func, select, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.inputs import Id, Input
from shop.core.outbox import job
from shop.core.paging import Page, Paging, paginate
from shop.core.runtime import config
from shop.notices.models import Kind, Notice, Preference

KEPT_FOR = timedelta(days=180)


class NoticeFilter(Paging):
    status: Literal["read", "unread"] | None = None


class SeenNotices(Input):
    notification_ids: Annotated[list[Id], Field(max_length=100)] | None = Field(
        None, description="Leave it out to mark them all."
    )


def notices_of(customer: Customer, wanted: NoticeFilter) -> Page[Notice]:
    query = select(Notice).where(_shown_to(customer)).order_by(Notice.id.desc())
    if wanted.status:
        is_unread = Notice.read_at.is_(None)
        query = query.where(is_unread if wanted.status == "unread" else ~is_unread)
    return paginate(query, wanted)


def count_unread(customer: Customer) -> int:
    unread = select(func.count(Notice.id)).where(_shown_to(customer), Notice.read_at.is_(None))
    return db.session.scalars(unread).one()


@atomic
def mark_seen(customer: Customer, seen: SeenNotices) -> None:
    unread = update(Notice).filter_by(customer_id=customer.id, read_at=None)
    if seen.notification_ids is not None:
        unread = unread.where(Notice.id.in_(seen.notification_ids))
    rows_changed(unread.values(read_at=clock.now()))


@atomic
def open_notice(customer: Customer, notice_id: int) -> Notice:
    notice = db.session.scalar(select(Notice).filter_by(id=notice_id).where(_shown_to(customer)))
    if notice is None:
        raise NotFound("notification_not_found", _("Notification not found"))
    notice.read_at = notice.read_at or clock.now()
    return notice


def _shown_to(customer: Customer) -> ColumnElement[bool]:
    """The other kinds are the marketplace's, and would lead to pages that are not there."""
    theirs = Notice.customer_id == customer.id
    return theirs if config.marketplace else theirs & (Notice.kind == Kind.ANNOUNCEMENT)


@job("notices.tidy", every=timedelta(days=1))
@atomic
def forget_old_notices() -> None:
    rows_changed(delete(Notice).where(Notice.created_at < clock.now() - KEPT_FOR))


@belongings.records_of.add
def _records(customer: Customer) -> belongings.Records:
    notices = select(Notice.kind, Notice.title, Notice.body, Notice.created_at, Notice.read_at)
    choices = select(Preference.kind, Preference.mail, Preference.push)
    return {
        "notifications": _rows(notices.filter_by(customer_id=customer.id)),
        "notification_preferences": _rows(choices.filter_by(customer_id=customer.id)),
    }


def _rows(query: Select[*tuple[Any, ...]]) -> list[dict[str, object]]:
    return [row._asdict() for row in db.session.execute(query)]


@belongings.erase.add
def _erase(customer: Customer) -> None:
    for model in (Notice, Preference):
        rows_changed(delete(model).filter_by(customer_id=customer.id))
