from flask import Blueprint, flash, redirect, render_template
from werkzeug import Response

from blueprints.core.forms import parse_query
from blueprints.fulfilment.forms import TrackingForm
from blueprints.fulfilment.links import after_sale_limit
from blueprints.market import signed_in_seller
from shop.core.i18n import _
from shop.fulfilment.documents import units_left
from shop.fulfilment.moves import ParcelTracking
from shop.market.earnings.statement import entries_for_order
from shop.market.sales import finding, sending

bp = Blueprint("market_sales", __name__, url_prefix="/sell/orders")


@bp.get("")
def list_sales() -> str:
    seller, search = signed_in_seller(), parse_query(finding.SaleSearch)
    page = finding.sales_of(seller, search)
    return render_template("market/sales/list.html", seller=seller, page=page, search=search)


@bp.route("/<id:order_id>", methods=["GET", "POST"])
@after_sale_limit
def show(order_id: int) -> Response:
    seller = signed_in_seller()
    parcel = finding.get_sale(seller.id, order_id)
    form = TrackingForm(obj=parcel)
    if form.is_submitted():
        with form.showing_errors():
            sending.ship(seller.id, order_id, form.parse(ParcelTracking))
            return _done(order_id)
    return form.render(
        "market/sales/sale.html",
        parcel=parcel,
        order=parcel.order,
        recipient=finding.recipient_of(parcel),
        units_left=units_left(parcel.order),
        entries=entries_for_order(seller.id, order_id),
    )


@bp.post("/<id:order_id>/deliver")
@after_sale_limit
def deliver(order_id: int) -> Response:
    sending.deliver(signed_in_seller().id, order_id)
    return _done(order_id)


def _done(order_id: int) -> Response:
    flash(_("Done. We are telling the buyer."), "success")
    return redirect(f"/sell/orders/{order_id}", 303)
