"""Reading the record of what staff did."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Annotated

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import joinedload

from shop.core.database import db
from shop.core.inputs import Id, Text
from shop.core.paging import Page, Paging, paginate
from shop.core.scanning import mentions
from shop.core.store import Store
from shop.core.text import fold
from shop.staff.models import AuditEntry

Day = Annotated[date, Field(ge=date(2000, 1, 1), le=date(2999, 12, 31))]
Word = Annotated[str, Text(60)]


class AuditQuery(Paging):
    """`q` is part of an entry's label. Days are the store's, and both are included."""

    q: Annotated[str, Text(100, required=False)] = ""
    staff_id: Id | None = None
    action: Word | None = None
    target_type: Word | None = None
    target_id: Id | None = None
    date_from: Day | None = None
    date_to: Day | None = None


def search(asked: AuditQuery) -> Page[AuditEntry]:
    exact = {"staff_id", "action", "target_type", "target_id"}
    query = select(AuditEntry).filter_by(**asked.model_dump(include=exact, exclude_none=True))
    if asked.q:
        query = query.where(mentions(AuditEntry.folded_label, fold(asked.q)))
    zone = Store.load().zone
    if asked.date_from:
        start = datetime.combine(asked.date_from, time.min, zone)
        query = query.where(AuditEntry.created_at >= start)
    if asked.date_to:
        end = datetime.combine(asked.date_to, time.max, zone)
        query = query.where(AuditEntry.created_at <= end)
    query = query.options(joinedload(AuditEntry.staff)).order_by(AuditEntry.id.desc())
    return paginate(query, asked)


def recorded_actions() -> Sequence[str]:
    return db.session.scalars(
        select(AuditEntry.action).distinct().order_by(AuditEntry.action)
    ).all()
