"""Writing the ledger, in the transaction that moves the money.

After a refund or a cancellation the order's worth is worked out afresh and the difference is
entered, so no sequence of refunds leaves a kobo behind.
"""

from collections import Counter
from functools import partial

from sqlalchemy import select

from shop.core.database import db
from shop.fulfilment.parcels import parcels_of
from shop.market.earnings import telling
from shop.market.earnings.arithmetic import discount_on, worth_now, worth_when_paid
from shop.market.earnings.models import Entry, EntryKind, Share
from shop.market.earnings.splitting import lock_sellers, paid_out, shares_of
from shop.orders import lifecycle
from shop.orders.models import Order
from shop.payments import ledger
from shop.payments.models import Payment
from shop.payments.refunds.models import Refund, RefundRoute
from shop.payments.refunds.records import refunds_changed, refunds_of


@ledger.payment_spent.add
def _enter_sale(payment: Payment) -> None:
    order = payment.order
    lock_sellers(order)
    for share in shares_of(payment):
        worth = worth_when_paid(order, share.seller_id, share.commission_basis_points)
        discount, enter = discount_on(order, share.seller_id), partial(_enter, payment, share)
        enter(EntryKind.SALE, worth.goods - discount)
        enter(EntryKind.COUPON, discount)
        enter(EntryKind.DELIVERY, worth.delivery)
        enter(EntryKind.COMMISSION, -worth.commission)
        if not order.is_bespoke:
            telling.of_sale(share.seller, order, worth.net)


@ledger.money_arrived.add
def _enter_split(payment: Payment) -> None:
    lock_sellers(payment.order)
    shares = shares_of(payment)
    for share, amount in zip(shares, paid_out(payment, shares), strict=True):
        _enter(payment, share, EntryKind.SPLIT, -amount)
        if amount and not payment.paid_for_order:
            telling.of_stray_money(share.seller, payment.order, amount)


@refunds_changed.add
def _enter_refund(refund: Refund) -> None:
    if refund.for_order:
        kind = EntryKind.DISPUTE if refund.route is RefundRoute.DISPUTE else EntryKind.REFUND
        _revalue(refund.payment, kind if refund.stands else EntryKind.REFUND_FAILED, refund)


@lifecycle.order_cancelled.add
def _enter_cancellation(order: Order) -> None:
    if order.is_in_parcels:
        paying = db.session.scalars(select(Payment).filter_by(paid_order_id=order.id)).one()
        _revalue(paying, EntryKind.CANCELLATION)


def _revalue(payment: Payment, cause: EntryKind, refund: Refund | None = None) -> None:
    order = payment.order
    if not lock_sellers(order):
        return
    refunds = refunds_of(order)
    sent = {each.seller_id for each in parcels_of(order) if each.has_left}
    for share in shares_of(payment):
        seller_id, rate = share.seller_id, share.commission_basis_points
        worth = worth_now(order, seller_id, rate, refunds, was_sent=seller_id in sent)
        entered = _entered(share)
        commission = -worth.commission - entered.pop(EntryKind.COMMISSION, 0)
        entered.pop(EntryKind.SPLIT, 0)
        gross = worth.gross - entered.total()
        _enter(payment, share, cause, gross, refund)
        _enter(payment, share, EntryKind.COMMISSION, commission, refund)
        if gross:
            telling.of_reversal(share.seller, order, gross + commission)


def _entered(share: Share) -> Counter[EntryKind]:
    theirs = select(Entry).filter_by(payment_id=share.payment_id, seller_id=share.seller_id)
    sums = Counter[EntryKind]()
    for entry in db.session.scalars(theirs):
        sums[entry.kind] += entry.amount
    return sums


def _enter(
    payment: Payment, share: Share, kind: EntryKind, amount: int, refund: Refund | None = None
) -> None:
    if amount or kind is EntryKind.SALE:  # Goods that a coupon made free are still a sale.
        entry = Entry(seller_id=share.seller_id, mode=share.mode, kind=kind, amount=amount)
        entry.order_id, entry.payment_id = payment.order_id, payment.id
        entry.refund_id = refund.id if refund else None
        db.session.add(entry)
