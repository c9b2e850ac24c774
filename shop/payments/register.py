"""Payments as staff look them up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import ColumnElement, Select, func, or_, select, union
from sqlalchemy.orm import joinedload, selectinload

from shop.core.database import db
from shop.core.inputs import Blankable, Text
from shop.core.paging import Page, Paging, paginate
from shop.core.scanning import mentions
from shop.orders.models import FIRST_ORDER_NUMBER, Order
from shop.payments import unknown
from shop.payments.concerns import Concern, concerns_of
from shop.payments.models import Payment, PaymentEvent, PaymentState
from shop.payments.refunds import following, records
from shop.payments.refunds.models import Dispute, Refund, RefundProgress, RefundStatus


class PaymentSearch(Paging):
    q: Annotated[str, Text(100, required=False)] = ""
    needs_attention: bool = False
    state: Annotated[PaymentState | None, Blankable] = None


@dataclass(frozen=True)
class PaymentFile:
    """A payment, with all that has come of it."""

    payment: Payment
    refunds: Sequence[Refund]
    disputes: Sequence[Dispute]
    concerns: Sequence[Concern]


def count_needing_attention() -> int:
    known = db.session.execute(select(func.count()).where(_needs_attention())).scalar_one()
    return known + unknown.count_open()


def search_payments(search: PaymentSearch) -> Page[PaymentFile]:
    query = _payments()
    if search.q:
        query = query.where(_named_by(search.q.upper()))
    if search.needs_attention:
        query = query.where(_needs_attention())
    if search.state:
        query = query.where(Payment.state == search.state)
    page = paginate(query, search)
    return Page(_files(page.items), page.current_page, page.per_page, page.total)


def file_of(payment_id: int) -> PaymentFile:
    return _files([records.get_payment(payment_id)])[0]


def files_of_order(order: Order) -> list[PaymentFile]:
    return _files(db.session.scalars(_payments().where(Payment.order_id == order.id)).all())


def history_of(payment: Payment) -> Sequence[PaymentEvent]:
    events = select(PaymentEvent).filter_by(payment_id=payment.id).order_by(PaymentEvent.id)
    return db.session.scalars(events.options(selectinload(PaymentEvent.staff))).all()


def _payments() -> Select[Payment]:
    return select(Payment).options(joinedload(Payment.order)).order_by(Payment.id.desc())


def _files(payments: Sequence[Payment]) -> list[PaymentFile]:
    ids = [payment.id for payment in payments]
    refunds = db.session.scalars(records.all_refunds().where(Refund.payment_id.in_(ids))).all()
    disputed = select(Dispute).where(Dispute.payment_id.in_(ids)).order_by(Dispute.id)
    disputes = db.session.scalars(disputed).all()
    files = []
    for payment in payments:
        its_refunds = [each for each in refunds if each.payment_id == payment.id]
        its_disputes = [each for each in disputes if each.payment_id == payment.id]
        concerns = concerns_of(payment, its_refunds, its_disputes)
        files.append(PaymentFile(payment, its_refunds, its_disputes, concerns))
    return files


def _named_by(text: str) -> ColumnElement[bool]:
    """References are all capitals, so LIKE finds the same on every database."""
    by_refund = select(Refund.payment_id).where(mentions(Refund.reference, text))
    matches = [mentions(Payment.reference, text), Payment.id.in_(by_refund)]
    if number := re.fullmatch(r"#?(?:ORD-)?([0-9]{1,15})", text):
        matches.append(Payment.order_id == int(number[1]) - FIRST_ORDER_NUMBER)
    return or_(*matches)


def _needs_attention() -> ColumnElement[bool]:
    """The payments for which `concerns_of` finds something."""
    unspent = select(Payment.id).where(Payment.problem.is_not(None), Payment.resolved_at.is_(None))
    disputed = select(Dispute.payment_id).filter_by(resolved_at=None)
    still_owed = Refund.for_order & (Payment.refunded < Payment.received)
    troubled = select(Refund.payment_id).join(RefundProgress).join(Payment)
    troubled = troubled.where(
        RefundProgress.resolved_at.is_(None),
        or_(
            (RefundProgress.status == RefundStatus.FAILED) & still_owed,
            RefundProgress.status == RefundStatus.NEEDS_ATTENTION,
            following.overdue(),
        ),
    )
    found = union(unspent, disputed, troubled).subquery()
    return Payment.id.in_(select(found.c.id))
