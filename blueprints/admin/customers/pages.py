from flask import Blueprint, flash, redirect, render_template, url_for
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _
from shop.orders.history import HistoryFilter, orders_of
from shop.shoppers import directory
from shop.shoppers.directory import CustomerAccess, CustomerSearch
from shop.staff.roles import Permission

bp = Blueprint("admin_customers", __name__, url_prefix="/admin/customers")


@bp.get("")
@requires(Permission.CUSTOMERS)
def list_customers() -> str:
    search = parse_query(CustomerSearch)
    page = directory.search_customers(search)
    purchases = directory.purchases_of(page.items)
    return render_template(
        "admin/customers/list.html", search=search, page=page, purchases=purchases
    )


@bp.get("/<id:customer_id>")
@requires(Permission.CUSTOMERS)
def show_customer(customer_id: int) -> str:
    customer = directory.get_customer(customer_id)
    return render_template(
        "admin/customers/customer.html",
        customer=customer,
        bought=directory.purchases_of([customer])[customer.id],
        orders=orders_of(customer, parse_query(HistoryFilter)),
    )


@bp.post("/<id:customer_id>/access")
@requires(Permission.CUSTOMERS)
def set_access(customer_id: int) -> Response:
    customer = directory.set_access(signed_in_staff(), customer_id, parse_posted(CustomerAccess))
    if customer.is_active:
        flash(_("%(name)s can sign in again.", name=customer.display_name), "success")
    else:
        flash(_("%(name)s is blocked and signed out.", name=customer.display_name), "success")
    return redirect(url_for(".show_customer", customer_id=customer_id), 303)


@bp.post("/<id:customer_id>/reset-sign-in")
@requires(Permission.CUSTOMERS)
def reset_sign_in(customer_id: int) -> Response:
    customer = directory.reset_sign_in(signed_in_staff(), customer_id)
    flash(_("%(name)s now signs in by email alone.", name=customer.display_name), "success")
    return redirect(url_for(".show_customer", customer_id=customer_id), 303)
