"""The list of orders, one order, and what staff do to it."""

from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.admin.orders import whatsapp
from blueprints.admin.orders.forms import CancelForm, NoteForm, ReturnDecisionForm
from blueprints.core.forms import Form, parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.fulfilment.forms import TrackingForm
from shop.core.i18n import _
from shop.core.money import to_major
from shop.fulfilment import cancelling, collecting, documents, finding, notes, returns, steps
from shop.fulfilment.moves import ParcelTracking, Step
from shop.fulfilment.parcels import parcel_from
from shop.orders.models import Order
from shop.staff.roles import Permission

bp = Blueprint("admin_orders", __name__, url_prefix="/admin/orders")
bp.add_app_template_global(finding.with_no_goods_left)


@bp.get("")
@requires(Permission.ORDERS)
def list_orders() -> str:
    search = parse_query(finding.OrderSearch)
    return render_template(
        "admin/orders/list.html",
        page=finding.search_orders(search),
        search=search,
        counts=finding.counts_needing_action(),
    )


@bp.get("/<id:order_id>")
@requires(Permission.ORDERS)
def show(order_id: int) -> Response:
    return _page(finding.get_order(order_id))


@bp.post("/<id:order_id>/<any(pack, deliver):step>")
@requires(Permission.ORDERS)
def advance(order_id: int, step: str) -> Response:
    return _moved(steps.advance(signed_in_staff(), order_id, Step(step)))


@bp.post("/<id:order_id>/ship")
@requires(Permission.ORDERS)
def ship(order_id: int) -> Response:
    form = TrackingForm()
    with form.showing_errors():
        tracking = form.parse(ParcelTracking)
        return _moved(steps.advance(signed_in_staff(), order_id, Step.SHIP, tracking))
    return _page(finding.get_order(order_id), tracking_form=form)


@bp.post("/<id:order_id>/tracking")
@requires(Permission.ORDERS)
def correct_tracking(order_id: int) -> Response:
    form = TrackingForm()
    with form.showing_errors():
        order = steps.correct_tracking(signed_in_staff(), order_id, form.parse(ParcelTracking))
        return _done(order, _("Tracking details saved."))
    return _page(finding.get_order(order_id), tracking_form=form)


@bp.post("/<id:order_id>/notes")
@requires(Permission.ORDERS)
def add_note(order_id: int) -> Response:
    form = NoteForm()
    with form.showing_errors():
        order = notes.add_note(signed_in_staff(), order_id, form.parse(notes.NewOrderNote))
        return _done(order, _("Note added."))
    return _page(finding.get_order(order_id), note_form=form)


@bp.post("/<id:order_id>/mark-paid")
@requires(Permission.MONEY)
def mark_paid(order_id: int) -> Response:
    payment = parse_posted(collecting.OfflinePayment)
    return _done(collecting.mark_paid(signed_in_staff(), order_id, payment), _("Marked as paid."))


@bp.post("/<id:order_id>/pay-link")
@requires(Permission.MONEY)
def mail_pay_link(order_id: int) -> Response:
    order = collecting.mail_pay_link(signed_in_staff(), order_id)
    return _done(order, _("The pay link is on its way to %(email)s.", email=order.email))


@bp.route("/<id:order_id>/cancel", methods=["GET", "POST"])
@requires(Permission.MONEY)
def cancel(order_id: int) -> Response:
    order, form = finding.get_order(order_id), CancelForm()
    if form.is_submitted():
        with form.showing_errors():
            terms = form.parse(cancelling.StaffCancellation)
            cancelling.cancel_for_staff(signed_in_staff(), order_id, terms)
            return _done(order, _("Order cancelled."))
    form.expected_refund.data = str(to_major(order.net_paid))
    return form.render(
        "admin/orders/cancel.html", order=order, can_cancel=cancelling.staff_can_cancel(order)
    )


@bp.post("/<id:order_id>/returns/<id:return_id>/<any(accept, decline):decision>")
@requires(Permission.MONEY)
def decide_return(order_id: int, return_id: int, decision: str) -> Response:
    order, form, staff = finding.get_order(order_id), ReturnDecisionForm(), signed_in_staff()
    with form.showing_errors():
        if decision == "accept":
            returns.accept(staff, order_id, return_id, form.parse(returns.ReturnAcceptance))
            return _done(order, _("Return accepted."))
        returns.decline(staff, order_id, return_id, form.parse(returns.ReturnRefusal))
        return _done(order, _("Return declined."))
    return _page(order, return_form=form)


@bp.get("/<id:order_id>/invoice")
@requires(Permission.ORDERS)
def invoice(order_id: int) -> str:
    order = finding.get_order(order_id)
    return render_template(
        "fulfilment/invoice.html",
        order=order,
        invoice=documents.invoice_for(order),
        way_back=f"/admin/orders/{order.id}",
    )


@bp.get("/<id:order_id>/packing-slip")
@requires(Permission.ORDERS)
def packing_slip(order_id: int) -> str:
    order = finding.get_order(order_id)
    return render_template(
        "admin/orders/packing_slip.html",
        order=order,
        slip=documents.packing_slip_for(order),
        way_back=f"/admin/orders/{order.id}",
    )


def _page(order: Order, **refused: Form) -> Response:
    """`refused` is the one of its forms that was sent, with what was wrong."""
    forms = {
        "tracking_form": TrackingForm(formdata=None, obj=parcel_from(None, order) or order),
        "note_form": NoteForm(formdata=None),
        "return_form": ReturnDecisionForm(formdata=None),
    }
    awaiting = returns.waiting_return(order)
    return next(iter(refused.values()), forms["note_form"]).render(
        "admin/orders/order.html",
        order=order,
        steps=steps.steps_open(order),
        is_on_its_way=steps.is_on_its_way(order),
        to_collect=steps.to_collect(order),
        units_left=documents.units_left(order),
        can_cancel=cancelling.staff_can_cancel(order),
        can_reopen=collecting.can_reopen(order),
        has_pay_link=collecting.has_pay_link(order),
        awaiting=awaiting,
        refund_due=returns.refund_due(order, awaiting) if awaiting else 0,
        timeline=notes.timeline(order),
        chat_link=whatsapp.greeting_link(order),
        pay_chat_link=whatsapp.pay_link(order),
        **forms | refused,
    )


def _moved(order: Order) -> Response:
    told = _("Done. We are mailing the customer.")
    return _done(order, told if order.email else _("Done. This customer has no email to tell."))


def _done(order: Order, message: str) -> Response:
    flash(message, "success")
    return redirect(f"/admin/orders/{order.id}", 303)
