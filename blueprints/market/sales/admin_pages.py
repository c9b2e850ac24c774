"""Staff step in for a seller."""

from flask import Blueprint, flash, redirect
from werkzeug import Response

from blueprints.core.visitor import requires, signed_in_staff
from blueprints.fulfilment.forms import TrackingForm
from shop.core.i18n import _
from shop.fulfilment.moves import ParcelTracking
from shop.market.sales import finding, sending
from shop.staff.roles import Permission

bp = Blueprint("market_sales_admin", __name__, url_prefix="/admin/orders")


@bp.route("/<id:order_id>/sellers/<id:seller_id>", methods=["GET", "POST"])
@requires(Permission.ORDERS)
def show(order_id: int, seller_id: int) -> Response:
    parcel = finding.get_sale(seller_id, order_id)
    form = TrackingForm(obj=parcel)
    if form.is_submitted():
        with form.showing_errors():
            sending.ship(seller_id, order_id, form.parse(ParcelTracking), signed_in_staff())
            return _done(order_id)
    return form.render("market/sales/admin_parcel.html", parcel=parcel, order=parcel.order)


@bp.post("/<id:order_id>/sellers/<id:seller_id>/deliver")
@requires(Permission.ORDERS)
def deliver(order_id: int, seller_id: int) -> Response:
    sending.deliver(seller_id, order_id, signed_in_staff())
    return _done(order_id)


def _done(order_id: int) -> Response:
    flash(_("Done. We are telling the buyer."), "success")
    return redirect(f"/admin/orders/{order_id}", 303)
