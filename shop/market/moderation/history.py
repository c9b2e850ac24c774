"""What staff have decided about each person, and why."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from shop.core.database import db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.core.paging import Page, Paging, paginate
from shop.market.moderation.models import Act, Decision
from shop.staff.audit import audit
from shop.staff.models import Staff

LONGEST_REASON = 1000

Why = Annotated[str, Text(LONGEST_REASON, multiline=True)]
OptionalWhy = Annotated[str, Text(LONGEST_REASON, required=False, multiline=True)]


class Grounds(Input):
    reason: Why = Field(description="Recorded, and shown to the person it is about.")


class AlreadyDecided(Conflict):
    def __init__(self) -> None:
        detail = _("Someone has already dealt with this, so nothing was changed.")
        super().__init__("already_decided", _("Already decided"), detail=detail)


class ChangedSinceRead(Conflict):
    def __init__(self) -> None:
        detail = _("The seller has changed this since you opened it. Read it again.")
        super().__init__("changed_since_read", _("Changed since you read it"), detail=detail)


def record(
    staff: Staff, customer_id: int, act: Act, target_id: int, label: str, reason: str = ""
) -> None:
    """In the person's history and in the audit log."""
    audit(staff, act, target_id, label, after={"reason": reason} if reason else None)
    remember(staff, customer_id, act, target_id, label, reason)


def remember(
    staff: Staff, customer_id: int, act: Act, target_id: int, label: str, reason: str = ""
) -> None:
    """In the history alone, for an action that writes its own audit entry."""
    decision = Decision(
        customer_id=customer_id,
        staff_id=staff.id,
        action=act,
        target_id=target_id,
        label=label[:255],
        reason=reason,
    )
    db.session.add(decision)


def history_of(customer_id: int, paging: Paging) -> Page[Decision]:
    theirs = select(Decision).filter_by(customer_id=customer_id)
    return paginate(theirs.options(joinedload(Decision.staff)).order_by(Decision.id.desc()), paging)


def warnings_given(customer_ids: Iterable[int]) -> dict[int, int]:
    """By customer id, leaving out those who have had none."""
    counted = select(Decision.customer_id, func.count()).group_by(Decision.customer_id)
    theirs = counted.where(Decision.customer_id.in_(customer_ids), Decision.action == Act.WARNED)
    return dict(db.session.execute(theirs).all())
