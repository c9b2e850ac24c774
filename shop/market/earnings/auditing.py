"""The marketplace's part of `oja check`: the ledger, worked out again from orders and refunds."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement, case, exists, func, or_, select
from sqlalchemy.orm import joinedload

from shop.core.database import atomic, db
from shop.fulfilment.models import Parcel
from shop.market.earnings.arithmetic import discount_on, worth_now, worth_when_paid
from shop.market.earnings.models import BY_HAND, REVERSALS, Entry, EntryKind, Share
from shop.market.earnings.splitting import paid_out
from shop.orders.models import Order, OrderLine, order_number
from shop.payments import books
from shop.payments.models import Payment
from shop.payments.refunds import records
from shop.payments.refunds.models import Refund

BATCH = 500


@books.other_discrepancies.add
def _discrepancies() -> Iterator[str]:
    for fault, wrong in _line_checks().items():
        for order_id in db.session.scalars(select(OrderLine.order_id).where(wrong).distinct()):
            yield f"Order {order_number(order_id)}: {fault}"
    for fault, wrong in _entry_checks().items():
        for entry_id in db.session.scalars(select(Entry.id).where(wrong)):
            yield f"Ledger entry {entry_id}: {fault}"
    split = db.session.scalars(select(Share.payment_id).distinct().order_by(Share.payment_id)).all()
    for start in range(0, len(split), BATCH):
        for payment_id in dict(_faults_in(split[start : start + BATCH])):
            yield from _faults_at_rest(payment_id)


def _line_checks() -> dict[str, ColumnElement[bool]]:
    is_sellers = OrderLine.seller_id.is_not(None)
    its_share = (Share.payment_id == Payment.id) & (Share.seller_id == OrderLine.seller_id)
    unshared = ~exists().where(its_share).correlate_except(Share)
    its_parcel = (Parcel.order_id == OrderLine.order_id) & (Parcel.seller_id == OrderLine.seller_id)
    to_send = Order.paid_at.is_not(None) & Order.return_path.is_(None)
    return {
        "a seller has no share in a payment for it": is_sellers
        & exists().where(Payment.order_id == OrderLine.order_id, unshared),
        "a seller's goods are in no parcel": is_sellers
        & exists().where(Order.id == OrderLine.order_id, to_send)
        & ~exists().where(its_parcel),
    }


def _entry_checks() -> dict[str, ColumnElement[bool]]:
    has_share = exists().where(
        Share.payment_id == Entry.payment_id,
        Share.seller_id == Entry.seller_id,
        Share.mode == Entry.mode,
    )
    size = case((Entry.kind == EntryKind.PAID_BY_HAND, -Entry.amount), else_=Entry.amount)
    return {
        "it belongs to no share of a payment": Entry.kind.not_in(BY_HAND) & ~has_share,
        "its order is not its payment's order": Entry.payment_id.is_not(None)
        & ~exists().where(Payment.id == Entry.payment_id, Payment.order_id == Entry.order_id),
        "it is not as staff could have recorded it": Entry.kind.in_(BY_HAND)
        & or_(Entry.staff_id.is_(None), size <= 0),
    }


@atomic
def _faults_at_rest(payment_id: int) -> list[str]:
    """A batch takes several statements, so a payment that looks wrong is read again under lock."""
    records.lock_payment(payment_id)
    return [fault for _id, fault in _faults_in([payment_id])]


def _faults_in(payment_ids: Sequence[int]) -> Iterator[tuple[int, str]]:
    with_lines = joinedload(Payment.order).selectinload(Order.lines)
    wanted = select(Payment).where(Payment.id.in_(payment_ids)).options(with_lines)
    payments = db.session.scalars(wanted).all()
    order_ids = [each.order_id for each in payments]
    shares, refunds = defaultdict[int, list[Share]](list), defaultdict[int, list[Refund]](list)
    their_shares = select(Share).where(Share.payment_id.in_(payment_ids))
    for share in db.session.scalars(their_shares.order_by(Share.seller_id)):
        shares[share.payment_id].append(share)
    for refund in db.session.scalars(records.all_refunds().where(Refund.order_id.in_(order_ids))):
        refunds[refund.order_id].append(refund)
    parcels = db.session.scalars(select(Parcel).where(Parcel.order_id.in_(order_ids)))
    sent = {(each.order_id, each.seller_id) for each in parcels if each.has_left}
    entered = _entered(payment_ids)

    for payment in payments:
        its_shares, name = shares[payment.id], f"Payment {payment.reference}"
        if sum(each.amount for each in its_shares) > payment.amount:
            yield payment.id, f"{name}: its sellers' shares come to more than its amount"
        for share, amount in zip(its_shares, paid_out(payment, its_shares), strict=True):
            net = worth_when_paid(payment.order, share.seller_id, share.commission_basis_points).net
            if share.earned != net:
                difference = f"{share.earned}, where {net} is due"
                yield payment.id, f"{name}: seller {share.seller_id} was to earn {difference}"
            was_sent = (payment.order_id, share.seller_id) in sent
            due = _due(payment, share, refunds[payment.order_id], was_sent=was_sent)
            due[EntryKind.SPLIT] = -amount
            found = entered[payment.id, share.seller_id]
            for kind in (each for each in EntryKind if found[each] != due[each]):
                difference = f"{found[kind]} for {kind}, where {due[kind]} is due"
                yield payment.id, f"{name}: seller {share.seller_id}'s ledger has {difference}"


def _entered(payment_ids: Sequence[int]) -> dict[tuple[int | None, int], Counter[EntryKind]]:
    """By payment and seller, with every kind of reversal counted as a refund."""
    key = (Entry.payment_id, Entry.seller_id, Entry.kind)
    sums = select(*key, func.sum(Entry.amount)).where(Entry.payment_id.in_(payment_ids))
    entered = defaultdict[tuple[int | None, int], Counter[EntryKind]](Counter)
    for payment_id, seller_id, kind, amount in db.session.execute(sums.group_by(*key)):
        entered[payment_id, seller_id][EntryKind.REFUND if kind in REVERSALS else kind] += int(
            amount
        )
    return entered


def _due(
    payment: Payment, share: Share, refunds: Sequence[Refund], *, was_sent: bool
) -> Counter[EntryKind]:
    if not payment.paid_for_order:
        return Counter()
    order, terms = payment.order, (share.seller_id, share.commission_basis_points)
    at_first = worth_when_paid(order, *terms)
    now = worth_now(order, *terms, refunds, was_sent=was_sent)
    discount = discount_on(order, share.seller_id)
    return Counter(
        {
            EntryKind.SALE: at_first.goods - discount,
            EntryKind.COUPON: discount,
            EntryKind.DELIVERY: at_first.delivery,
            EntryKind.COMMISSION: -now.commission,
            EntryKind.REFUND: now.gross - at_first.gross,
        }
    )
