"""What must be true once the store has caught up. The state machine's test checks the same."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from blueprints.demo.gateway.records import Records
from shop.catalog.models import Variant
from shop.core.database import db
from shop.inventory.models import StockMovement
from shop.orders.models import Order, OrderEvent, OrderLine, OrderStatus
from shop.payments.models import Payment, PaymentState
from shop.payments.refunds.models import Refund, RefundLine, RefundRoute, RefundStatus
from shop.payments.register import PaymentSearch, search_payments
from shop.pricing.models import Coupon

Mail = tuple[str, str, str]  # Recipient, subject and Message-ID.


@dataclass
class Promises:
    """What the store told people it had done."""

    paid: list[str] = field(default_factory=list)  # References.
    refunded: list[str] = field(default_factory=list)  # Request keys.
    cancelled: list[int] = field(default_factory=list)  # Order ids.


def broken(
    gateway: Records, mail: Iterable[Mail], promises: Promises, opening: Mapping[int, int]
) -> list[str]:
    """`opening` is the stock the store began with, by variant id."""
    db.session.rollback()
    orders = db.session.scalars(select(Order).options(selectinload(Order.lines))).all()
    payments = {each.reference: each for each in db.session.scalars(select(Payment))}
    refunds = db.session.scalars(select(Refund).options(selectinload(Refund.lines))).all()
    paid = [order for order in orders if order.paid_at]
    return [
        *_charges(gateway, payments, paid),
        *_refunds(gateway, payments, refunds),
        *_stock(opening, paid, refunds),
        *_never_below_zero(),
        *_coupons(paid),
        *_receipts(paid, mail),
        *_promises(promises, payments, refunds, paid),
    ]


def _charges(
    gateway: Records, payments: dict[str, Payment], paid: Sequence[Order]
) -> Iterator[str]:
    charges = {each.reference: each for each in gateway.transactions.values() if each.paid}
    shown = _shown_to_staff()
    for reference, charge in charges.items():
        payment = payments.get(reference)
        if payment is None or payment.state is not PaymentState.RECEIVED:
            yield f"{reference} was charged, and the store has not recorded it"
        elif payment.received != charge.amount:
            yield f"{reference} was charged {charge.amount}, and recorded as {payment.received}"
        elif payment.paid_for_order:
            if not payment.order.paid_at or payment.order.total != charge.amount:
                yield f"{reference} did not pay for {payment.order.number} exactly"
        elif reference not in shown:
            yield f"{reference} bought nothing, and is not shown to staff"
    for reference, payment in payments.items():
        if payment.state is PaymentState.RECEIVED and reference not in charges:
            yield f"{reference} is recorded as received, and was never charged"
    paying = Counter(each.paid_order_id for each in payments.values() if each.reference in charges)
    for order in paid:
        if paying[order.id] != 1:
            yield f"{order.number} was paid for by {paying[order.id]} charges"


def _shown_to_staff() -> set[str]:
    shown: set[str] = set()
    search = PaymentSearch(needs_attention=True)
    while (page := search_payments(search)).items:
        shown |= {each.payment.reference for each in page.items}
        if len(shown) >= page.total:
            break
        search = search.model_copy(update={"page": search.page + 1})
    return shown


def _refunds(
    gateway: Records, payments: dict[str, Payment], refunds: Sequence[Refund]
) -> Iterator[str]:
    theirs = Counter(
        (each.transaction_reference, each.amount, each.status) for each in gateway.refunds
    )
    ours = Counter(
        (each.payment.reference, each.amount, each.status.value)
        for each in refunds
        if each.progress.gateway_id or each.status is not RefundStatus.FAILED
    )
    for side, alone in (("gateway", theirs - ours), ("store", ours - theirs)):
        for reference, amount, status in alone:
            yield f"{reference}: only the {side} has a {status} refund of {amount}"
    returned: Counter[str] = Counter()
    for sent in gateway.refunds:
        returned[sent.transaction_reference] += 0 if sent.status == "failed" else sent.amount
    for reference, payment in payments.items():
        if payment.refunded != returned[reference]:
            yield f"{reference}: {returned[reference]} went back, not {payment.refunded}"
    for refund in refunds:
        # Nobody uses the gateway's dashboard here, so one that seems to come from it is a double.
        if refund.route is not RefundRoute.PAYSTACK:
            yield f"{refund.reference} is a refund that nobody asked for"


def _stock(
    opening: Mapping[int, int], paid: Sequence[Order], refunds: Sequence[Refund]
) -> Iterator[str]:
    """Counted from orders and refunds, where `oja check` counts from the movements."""
    refunded: defaultdict[int, list[tuple[Refund, RefundLine]]] = defaultdict(list)
    for refund in refunds:
        for part in refund.lines:
            refunded[part.order_line_id].append((refund, part))
    expected = Counter(opening)
    for order in paid:
        for line in order.lines:
            expected[line.variant_id] -= _units_out(order, line, refunded[line.id])
    for variant in db.session.scalars(select(Variant)):
        if variant.on_hand != (left := expected[variant.id]):
            yield f"Variant {variant.id} has {variant.on_hand} units, and its orders leave {left}"


def _units_out(order: Order, line: OrderLine, parts: Sequence[tuple[Refund, RefundLine]]) -> int:
    """Everyone here restocks when cancelling, which puts back all but what is written off."""
    if not (cancelled := order.cancelled_at):
        return line.quantity - sum(part.newly_restocked for _refund, part in parts)
    out = 0
    for refund, part in parts:
        if refund.created_at > cancelled:
            out -= part.newly_restocked
        elif refund.stands or refund.progress.changed_at > cancelled:  # It had not failed yet.
            out += part.quantity - part.restocked
    return out


def _never_below_zero() -> Iterator[str]:
    running: Counter[int] = Counter()
    for movement in db.session.scalars(select(StockMovement).order_by(StockMovement.id)):
        running[movement.variant_id] += movement.change
        if running[movement.variant_id] < 0:
            yield f"Variant {movement.variant_id} went below zero"


def _coupons(paid: Sequence[Order]) -> Iterator[str]:
    """A late payment may go over the limit, if its order's timeline says so."""
    noted = set(db.session.scalars(select(OrderEvent.order_id).filter_by(kind="coupon_over_limit")))
    standing = (each for each in paid if each.status is not OrderStatus.CANCELLED)
    uses = Counter(each.coupon_code for each in standing if each.id not in noted)
    for coupon in db.session.scalars(select(Coupon)):
        if coupon.max_uses and uses[coupon.code] > coupon.max_uses:
            yield f"Coupon {coupon.code} was used {uses[coupon.code]} times of {coupon.max_uses}"


def _receipts(paid: Sequence[Order], mail: Iterable[Mail]) -> Iterator[str]:
    """A copy with the same Message-ID is the same receipt."""
    arrived = Counter((to, subject) for to, subject, _ in set(mail) if "Receipt" in subject)
    for order in paid:
        if (count := arrived.pop((order.email, f"Receipt for order {order.number}"), 0)) != 1:
            yield f"{order.number} had {count} receipts"
    for to, subject in arrived:
        yield f"{to} was sent '{subject}', which is not paid"


def _promises(
    told: Promises, payments: dict[str, Payment], refunds: Sequence[Refund], paid: Sequence[Order]
) -> Iterator[str]:
    for reference in told.paid:
        if not (reference in payments and payments[reference].paid_for_order):
            yield f"The buyer of {reference} was thanked, and has no order"
    keys = Counter(each.request_key for each in refunds)
    for key in told.refunded:
        if keys[key] != 1:
            yield f"The refund request {key} made {keys[key]} refunds"
    cancelled = {each.id for each in paid if each.status is OrderStatus.CANCELLED}
    for order_id in set(told.cancelled) - cancelled:
        yield f"Order {order_id} was said to be cancelled, and is not"
