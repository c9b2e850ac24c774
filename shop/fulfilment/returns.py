"""A buyer asks to send goods back, and staff accept or decline. One request waits at a time."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.cart.contents import MAX_LINES
from shop.cart.editing import Quantity
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, NotFound
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Id, Input, Text
from shop.fulfilment.documents import units_left
from shop.fulfilment.finding import lock_placed
from shop.fulfilment.models import ReturnLine, ReturnRequest, ReturnStatus
from shop.fulfilment.parcels import parcels_of
from shop.fulfilment.steps import is_on_its_way
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import lifecycle
from shop.orders.letters import write_to_buyer
from shop.orders.models import FulfilmentStatus, Order, OrderStatus
from shop.payments.refunds.issuing import refund_lines
from shop.payments.refunds.records import refundable
from shop.staff.audit import audit
from shop.staff.models import Staff

MAX_REQUESTS = 10  # For one order.


class ReturnedItem(Input):
    line_id: Id
    quantity: Quantity


class NewReturn(Input):
    items: Annotated[list[ReturnedItem], Field(max_length=MAX_LINES)]
    reason: Annotated[str, Text(1000, multiline=True)]


class ReturnAcceptance(Input):
    restock: bool = False
    reply: Annotated[str, Text(500, required=False)] = Field("", description="The buyer sees it.")


class ReturnRefusal(Input):
    reply: Annotated[str, Text(500)] = Field(description="The reason, which the buyer sees.")


def returns_of(order: Order) -> Sequence[ReturnRequest]:
    """Oldest first."""
    theirs = select(ReturnRequest).filter_by(order_id=order.id).order_by(ReturnRequest.id)
    return db.session.scalars(theirs).all()


def waiting_return(order: Order) -> ReturnRequest | None:
    return next((each for each in returns_of(order) if each.is_open), None)


def obstacle(order: Order) -> str:
    """Why no return can be asked for now, or nothing."""
    if order.status is OrderStatus.CANCELLED:
        return _("This order was cancelled.")
    if order.is_bespoke:
        return _("This order has nothing to send back. Contact us if something is wrong.")
    if not (sent := _lines_sent(order)):
        return _("You can ask for a return once this order has left us.")
    if order.paid_at is None:
        return _("We have no record of your payment yet. Contact us to return this order.")
    if waiting_return(order):
        return _("We have your request for a return, and will answer soon.")
    if not any(units for line_id, units in units_left(order).items() if line_id in sent):
        return _("Everything in this order has been refunded.")
    if len(returns_of(order)) >= MAX_REQUESTS:
        return _("Contact us to return anything more from this order.")
    return ""


def returnable(order: Order) -> dict[int, int]:
    """By line id: the most that can be asked for now."""
    if obstacle(order):
        return {}
    sent = _lines_sent(order)
    return {each: units for each, units in refundable(order).quantities.items() if each in sent}


def refund_due(order: Order, request: ReturnRequest) -> int:
    return refundable(order).take(_still_to_refund(order, request), delivery=False).amount


@atomic
def request_return(order_id: int, asked: NewReturn) -> ReturnRequest:
    """The same request sent twice is one request."""
    order, wanted = lock_placed(order_id), Counter[int]()
    for item in asked.items:
        wanted[item.line_id] += item.quantity
    waiting = waiting_return(order)
    if waiting and (waiting.quantities, waiting.reason) == (dict(wanted), asked.reason):
        return waiting
    if reason := obstacle(order):
        raise Conflict("return_not_possible", _("No return can be asked for"), detail=reason)

    request = ReturnRequest(order_id=order.id, reason=asked.reason, lines=_lines(order, wanted))
    db.session.add(request)

    def entry() -> str:
        return _("Return requested: %(items)s", items=request.summary)

    lifecycle.note(order, "return_requested", lambda: f"{entry()}\n{asked.reason}")
    with speaking(STAFF_LANGUAGE):
        message = _("Return requested for order #%(number)s", number=order.number)
    notify_staff(Topic.RETURN_REQUESTED, message, order_id=order.id)
    with speaking(order.buyer_language):
        subject = _("We have your return request for order %(number)s", number=order.number)
        write_to_buyer(order, subject, [entry(), _("Keep the items until you hear from us.")])
    return request


@atomic
def accept(staff: Staff, order_id: int, return_id: int, terms: ReturnAcceptance) -> ReturnRequest:
    order, request = _lock(order_id, return_id, ReturnStatus.ACCEPTED)
    if request.is_open:
        _decide(staff, order, request, ReturnStatus.ACCEPTED, terms.reply)
        if units := _still_to_refund(order, request):
            refund_lines(order, units, restock=terms.restock, reason=_("Returned"), staff=staff)
    return request


@atomic
def decline(staff: Staff, order_id: int, return_id: int, terms: ReturnRefusal) -> ReturnRequest:
    order, request = _lock(order_id, return_id, ReturnStatus.DECLINED)
    if request.is_open:
        _decide(staff, order, request, ReturnStatus.DECLINED, terms.reply)
    return request


def close_with_order(order: Order) -> None:
    """Cancelling refunds everything, which grants a return that was waiting."""
    if request := waiting_return(order):
        request.status, request.decided_at = ReturnStatus.ACCEPTED, clock.now()


def _lines_sent(order: Order) -> set[int]:
    if order.is_in_parcels:
        return {line.id for each in parcels_of(order) if each.has_left for line in each.lines}
    has_left = is_on_its_way(order) or order.fulfilment_status is FulfilmentStatus.DELIVERED
    return {line.id for line in order.lines if has_left}


def _lines(order: Order, wanted: Counter[int]) -> list[ReturnLine]:
    lines, left = {line.id: line for line in order.lines}, Counter(returnable(order))
    if not wanted:
        raise Invalid(items=_("Choose at least one item."))
    for line_id, units in wanted.items():
        if line_id not in lines:
            raise Invalid(items=_("Line %(id)d is not on this order.", id=line_id))
        if units > left[line_id]:
            name = lines[line_id].full_name
            raise Invalid(
                items=_("Only %(n)d of %(name)s can be returned.", n=left[line_id], name=name)
            )
    return [
        ReturnLine(line=lines[line_id], quantity=units, kept=left[line_id] - units)
        for line_id, units in wanted.items()
    ]


def _still_to_refund(order: Order, request: ReturnRequest) -> dict[int, int]:
    """Units that staff have refunded since the request was made are not refunded again."""
    left = units_left(order)
    owed = {it.line_id: min(it.quantity, left[it.line_id] - it.kept) for it in request.lines}
    return {line_id: units for line_id, units in owed.items() if units > 0}


def _lock(order_id: int, return_id: int, verdict: ReturnStatus) -> tuple[Order, ReturnRequest]:
    """Giving the same verdict again is no error, so a double click does no harm."""
    order = lock_placed(order_id)
    request = next((each for each in returns_of(order) if each.id == return_id), None)
    if request is None:
        raise NotFound("return_not_found", _("Return not found"))
    if request.status not in (ReturnStatus.REQUESTED, verdict):
        raise Conflict("return_decided", _("This return has already been decided"))
    return order, request


def _decide(
    staff: Staff, order: Order, request: ReturnRequest, verdict: ReturnStatus, reply: str
) -> None:
    request.status, request.reply, request.decided_at = verdict, reply, clock.now()
    is_accepted = verdict is ReturnStatus.ACCEPTED

    def paragraphs() -> list[str]:
        if is_accepted:
            entry = _("Return accepted: %(items)s", items=request.summary)
        else:
            entry = _("Return declined: %(items)s", items=request.summary)
        return [entry, reply] if reply else [entry]

    lifecycle.note(order, f"return_{verdict}", lambda: "\n".join(paragraphs()), staff=staff)
    with speaking(order.buyer_language):
        if is_accepted:
            subject = _("Your return for order %(number)s is accepted", number=order.number)
        else:
            subject = _("We cannot accept your return for order %(number)s", number=order.number)
        write_to_buyer(order, subject, paragraphs())
    facts = {"items": request.summary, "reply": reply}
    audit(staff, f"order.return_{verdict}", order.id, order.number, after=facts)
