"""Staff open, correct and close a customer's account."""

from flask import Blueprint, flash, redirect
from werkzeug.wrappers import Response
from wtforms import StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _, _l
from shop.shoppers import assisting
from shop.shoppers.directory import get_customer
from shop.staff.roles import Permission

HOME = "/admin/customers"

bp = Blueprint("admin_customer_accounts", __name__, url_prefix=HOME)


class DetailsForm(Form):
    name = StringField(_l("Name"))
    email = StringField(_l("Email"))
    phone = StringField(_l("Phone"))


class ClosingForm(Form):
    reason = TextAreaField(_l("Reason"))


@bp.route("/new", methods=["GET", "POST"])
@requires(Permission.CUSTOMERS)
def create() -> Response:
    form = DetailsForm()
    if form.is_submitted():
        with form.showing_errors():
            customer = assisting.open_account(signed_in_staff(), form.parse(assisting.NewCustomer))
            return _link_sent(customer.id, customer.email)
    return form.render("admin/customers/details.html", customer=None)


@bp.route("/<id:customer_id>/details", methods=["GET", "POST"])
@requires(Permission.CUSTOMERS)
def edit(customer_id: int) -> Response:
    customer = get_customer(customer_id)
    form = DetailsForm(obj=customer)
    if form.is_submitted():
        with form.showing_errors():
            changes = form.parse(assisting.CustomerDetailChanges)
            assisting.change_details(signed_in_staff(), customer_id, changes)
            flash(_("Saved."), "success")
            return redirect(f"{HOME}/{customer_id}", 303)
    return form.render("admin/customers/details.html", customer=customer)


@bp.post("/<id:customer_id>/password-link")
@requires(Permission.CUSTOMERS)
def send_password_link(customer_id: int) -> Response:
    customer = assisting.send_password_link(signed_in_staff(), customer_id)
    return _link_sent(customer.id, customer.email)


@bp.route("/<id:customer_id>/close", methods=["GET", "POST"])
@requires(Permission.CUSTOMERS)
def close(customer_id: int) -> Response:
    customer, form = get_customer(customer_id), ClosingForm()
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(assisting.ClosingByStaff)
            assisting.close_for(signed_in_staff(), customer_id, given)
            flash(_("Account closed"), "success")
            return redirect(f"{HOME}/{customer_id}", 303)
    return form.render("admin/customers/close.html", customer=customer)


def _link_sent(customer_id: int, email: str) -> Response:
    flash(_("We mailed %(email)s a link to choose a password.", email=email), "success")
    return redirect(f"{HOME}/{customer_id}", 303)
