from flask import Blueprint

from blueprints.admin.orders.schemas import (
    AdminOrderOut,
    AdminOrdersOut,
    AdminOrderSummaryOut,
    EntryQuoteOut,
    OrdersWaitingOut,
    PackingSlipOut,
)
from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination
from blueprints.fulfilment.schemas import InvoiceOut, ReturnRequestOut
from shop.fulfilment import cancelling, collecting, documents, finding, notes, returns, steps
from shop.fulfilment.entering import EnteredOrder, enter_order
from shop.fulfilment.entry_quote import EnteredTerms, quote_entry
from shop.fulfilment.moves import ParcelTracking, Step
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("admin_orders_api", __name__, url_prefix="/api/admin/orders")


@bp.get("")
@operation("Orders retrieved", permission=Permission.ORDERS)
def list_orders(query: finding.OrderSearch) -> AdminOrdersOut:
    """Placed orders, newest first. In a `view`, oldest first."""
    page = finding.search_orders(query)
    return AdminOrdersOut(
        orders=[AdminOrderSummaryOut.of(order) for order in page.items],
        pagination=Pagination.of(page),
    )


@bp.get("/counts")
@operation("Order counts retrieved", permission=Permission.ORDERS)
def count_orders() -> OrdersWaitingOut:
    """How many orders wait in each `view`."""
    return OrdersWaitingOut.model_validate(finding.counts_needing_action())


@bp.post("/quote")
@operation("Order quoted", permission=Permission.MONEY)
def quote_order(body: EnteredTerms) -> EntryQuoteOut:
    """What an order would cost, and its delivery options. Nothing is saved."""
    return EntryQuoteOut.describe(quote_entry(body))


@bp.post("")
@operation("Order created", status=201, permission=Permission.MONEY)
def create_order(body: EnteredOrder, staff: Staff) -> AdminOrderOut:
    """Enter an order taken on WhatsApp, by phone or over the counter."""
    return AdminOrderOut.describe(enter_order(staff, body), staff)


@bp.get("/<id:order_id>")
@operation("Order retrieved", permission=Permission.ORDERS)
def get_order(order_id: int, staff: Staff) -> AdminOrderOut:
    """One order, with its timeline, returns and next steps."""
    return AdminOrderOut.describe(finding.get_order(order_id), staff)


@bp.post("/<id:order_id>/pack")
@operation("Order packed", permission=Permission.ORDERS)
def pack_order(order_id: int, staff: Staff) -> AdminOrderOut:
    """Mark it packed, and mail the customer. Repeating a step changes nothing."""
    return AdminOrderOut.describe(steps.advance(staff, order_id, Step.PACK), staff)


@bp.post("/<id:order_id>/ship")
@operation("Order shipped", permission=Permission.ORDERS)
def ship_order(order_id: int, body: ParcelTracking, staff: Staff) -> AdminOrderOut:
    """Mark it shipped, or ready to collect, and mail the customer."""
    return AdminOrderOut.describe(steps.advance(staff, order_id, Step.SHIP, body), staff)


@bp.post("/<id:order_id>/deliver")
@operation("Order delivered", permission=Permission.ORDERS)
def deliver_order(order_id: int, staff: Staff) -> AdminOrderOut:
    """Mark it delivered, or collected, and mail the customer."""
    return AdminOrderOut.describe(steps.advance(staff, order_id, Step.DELIVER), staff)


@bp.put("/<id:order_id>/tracking")
@operation("Tracking updated", permission=Permission.ORDERS)
def correct_tracking(order_id: int, body: ParcelTracking, staff: Staff) -> AdminOrderOut:
    """Replace the tracking details of an order on its way, and mail the customer."""
    return AdminOrderOut.describe(steps.correct_tracking(staff, order_id, body), staff)


@bp.post("/<id:order_id>/notes")
@operation("Note added", status=201, permission=Permission.ORDERS)
def add_note(order_id: int, body: notes.NewOrderNote, staff: Staff) -> AdminOrderOut:
    """Add a note that only staff see to the timeline."""
    return AdminOrderOut.describe(notes.add_note(staff, order_id, body), staff)


@bp.post("/<id:order_id>/mark-paid")
@operation("Order marked as paid", permission=Permission.MONEY)
def mark_paid(order_id: int, body: collecting.OfflinePayment, staff: Staff) -> AdminOrderOut:
    """Record that the whole total arrived outside Paystack. A second time is refused with 409."""
    return AdminOrderOut.describe(collecting.mark_paid(staff, order_id, body), staff)


@bp.post("/<id:order_id>/pay-link")
@operation("Pay link sent", permission=Permission.MONEY)
def mail_pay_link(order_id: int, staff: Staff) -> AdminOrderOut:
    """Mail the customer the link to pay an unpaid order, at most once a minute."""
    return AdminOrderOut.describe(collecting.mail_pay_link(staff, order_id), staff)


@bp.post("/<id:order_id>/cancel")
@operation("Order cancelled", permission=Permission.MONEY)
def cancel_order(order_id: int, body: cancelling.StaffCancellation, staff: Staff) -> AdminOrderOut:
    """Cancel it, refund what was paid, and mail the customer."""
    return AdminOrderOut.describe(cancelling.cancel_for_staff(staff, order_id, body), staff)


@bp.post("/<id:order_id>/returns/<id:return_id>/accept")
@operation("Return accepted", permission=Permission.MONEY)
def accept_return(
    order_id: int, return_id: int, body: returns.ReturnAcceptance, staff: Staff
) -> ReturnRequestOut:
    """Refund the returned goods, and mail the customer."""
    return ReturnRequestOut.of(returns.accept(staff, order_id, return_id, body))


@bp.post("/<id:order_id>/returns/<id:return_id>/decline")
@operation("Return declined", permission=Permission.MONEY)
def decline_return(
    order_id: int, return_id: int, body: returns.ReturnRefusal, staff: Staff
) -> ReturnRequestOut:
    """Decline the return, and mail the customer the reason."""
    return ReturnRequestOut.of(returns.decline(staff, order_id, return_id, body))


@bp.get("/<id:order_id>/invoice")
@operation("Invoice retrieved", permission=Permission.ORDERS)
def get_invoice(order_id: int) -> InvoiceOut:
    """What the printed invoice shows."""
    return InvoiceOut.describe(finding.get_order(order_id))


@bp.get("/<id:order_id>/packing-slip")
@operation("Packing slip retrieved", permission=Permission.ORDERS)
def get_packing_slip(order_id: int) -> PackingSlipOut:
    """What the printed packing slip shows."""
    order = finding.get_order(order_id)
    slip = documents.packing_slip_for(order)
    return PackingSlipOut.of(
        slip, order_number=order.number, shipping=order, delivery=order, note=order.note
    )
