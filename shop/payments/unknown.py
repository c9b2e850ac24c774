"""Money Paystack holds under one of our references, for which the store has no payment.

A payment is written down before Paystack hears of it. So either the database has been restored
from an earlier backup, or another store uses the same Paystack account.
"""

import re
from datetime import datetime
from typing import Annotated

from sqlalchemy import ForeignKey, func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Mapped, mapped_column

from shop.core import clock
from shop.core.columns import Str
from shop.core.database import Editable, atomic, db, locked
from shop.core.errors import NotFound
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Input, Text
from shop.core.money import format_money
from shop.core.paging import Page, Paging, paginate
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.payments import paystack
from shop.payments.ledger import find_payment
from shop.payments.models import REFERENCE_PATTERN, Payment
from shop.payments.paystack import Charge
from shop.payments.settlement import MONEY_MOVED, settle
from shop.staff.audit import audit
from shop.staff.models import Staff


class UnknownPayment(Editable):
    """As Paystack described it when it was found."""

    __tablename__ = "unknown_payments"

    reference: Mapped[str] = mapped_column(Str(40), unique=True)
    amount: Mapped[int]
    currency: Mapped[str] = mapped_column(Str(8))
    mode: Mapped[str] = mapped_column(Str(8))
    email: Mapped[str] = mapped_column(Str(254))
    was_reversed: Mapped[bool]  # In whole or in part: Paystack's status does not say which.
    paid_at: Mapped[datetime | None]
    resolved_at: Mapped[datetime | None] = mapped_column(index=True)
    resolution: Mapped[str] = mapped_column(default="")
    staff_id: Mapped[int | None] = mapped_column(ForeignKey("staff.id"), index=True)


class UnknownPaymentSearch(Paging):
    resolved: bool = False


class UnknownPaymentResolution(Input):
    note: Annotated[str, Text(500)]


def account_for(reference: str, source: str) -> Payment | UnknownPayment | None:
    """Follow up word that a reference was paid. Gives an unknown payment only the first time."""
    if payment := find_payment(reference):
        return settle(payment, source)
    if not re.fullmatch(REFERENCE_PATTERN, reference):
        return None  # Another program's.
    charge = paystack.verify(reference)
    if charge is None or charge.status not in MONEY_MOVED:
        return None
    try:
        return _record(charge)
    except IntegrityError:
        return None


@atomic
@speaking(STAFF_LANGUAGE)
def _record(charge: Charge) -> UnknownPayment:
    found = UnknownPayment(
        reference=charge.reference,
        amount=charge.amount,
        currency=charge.currency[:8],
        mode=charge.domain[:8],
        email=charge.customer.email[:254] if charge.customer else "",
        was_reversed=charge.status != "success",
        paid_at=charge.paid_at,
    )
    db.session.add(found)
    db.session.flush()
    message = _(
        "Paystack received %(amount)s (%(reference)s), of which this store has no record. "
        "See Payments.",
        amount=format_money(found.amount, found.currency),
        reference=found.reference,
    )
    notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, message, unknown_payment_id=found.id)
    return found


def search(wanted: UnknownPaymentSearch) -> Page[UnknownPayment]:
    is_open = UnknownPayment.resolved_at.is_(None)
    query = select(UnknownPayment).where(~is_open if wanted.resolved else is_open)
    return paginate(query.order_by(UnknownPayment.id.desc()), wanted)


def count_open() -> int:
    return db.session.execute(
        select(func.count()).where(UnknownPayment.resolved_at.is_(None))
    ).scalar_one()


@atomic
def resolve(staff: Staff, unknown_id: int, resolution: UnknownPaymentResolution) -> UnknownPayment:
    """Of two people who deal with it at once, the first one's note stands."""
    found = db.session.scalar(locked(select(UnknownPayment).filter_by(id=unknown_id)))
    if found is None:
        raise NotFound("payment_not_found", _("Payment not found"))
    if found.resolved_at is None:
        found.resolved_at, found.resolution, found.staff_id = clock.now(), resolution.note, staff.id
        after = {"note": resolution.note}
        audit(staff, "unknown_payment.resolved", found.id, found.reference, after=after)
    return found
