"""Password, email and signed-in devices: one page, with a form for each."""

from flask import Blueprint, flash, make_response, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.accounts.forms import CodeForm, EmailChangeForm, PasswordChangeForm
from blueprints.accounts.limits import sends_mail, takes_guess
from blueprints.core.forms import Form
from blueprints.core.visitor import customer_token, device, signed_in_customer
from shop.accounts import credentials, email_change
from shop.accounts.codes import EnteredCode
from shop.accounts.customers import CustomerEmail
from shop.accounts.identity import IdentityProof, confirm_identity, email_is_guarded
from shop.accounts.models import Customer
from shop.auth import logins
from shop.auth.devices import device_name
from shop.core.i18n import _
from shop.orders.history import claim_guest_orders

bp = Blueprint("account_security", __name__, url_prefix="/account/security")


@bp.get("")
def show() -> Response:
    return _page()


@bp.post("/password")
@sends_mail
def change_password() -> Response:
    customer, form = signed_in_customer(), PasswordChangeForm()
    with form.showing_errors():
        given = form.parse(credentials.CustomerPasswordChange)
        credentials.change_password(
            customer, given, device().ip_address, keep_login=customer_token()
        )
        return _done(_("Your new password is saved. Other devices were signed out."))
    return _page(form.status, password_form=form)


@bp.post("/email")
@sends_mail
def request_email_change() -> Response:
    customer, form = signed_in_customer(), EmailChangeForm()
    if form.sent_code(customer):
        return _page(form.status, email_form=form)
    with form.showing_errors():
        email = form.parse(CustomerEmail).email
        if _email_needs_proof(customer):
            confirm_identity(customer, form.parse(IdentityProof), device().ip_address)
        email_change.request_email_change(customer, email)
        return _done(_("We sent a code to %(email)s. Enter it below.", email=email))
    return _page(form.status, email_form=form)


@bp.post("/email/confirm")
@takes_guess
def confirm_email_change() -> Response:
    customer, form = signed_in_customer(), CodeForm()
    with form.showing_errors():
        email_change.confirm_email_change(customer, form.parse(EnteredCode))
        claim_guest_orders(customer)
        return _done(_("Your email is now %(email)s.", email=customer.email))
    return _page(form.status, code_form=form)


@bp.post("/email/cancel")
def cancel_email_change() -> Response:
    email_change.cancel_email_change(signed_in_customer())
    return _done(_("Your email stays as it was."))


@bp.post("/logins/<id:login_id>/end")
def end_login(login_id: int) -> Response:
    logins.end_login_by_id(signed_in_customer(), login_id)
    return _done(_("That device is signed out."))


@bp.post("/logins/end-others")
def end_other_logins() -> Response:
    logins.end_all_logins(signed_in_customer(), but=customer_token())
    return _done(_("Your other devices are signed out."))


def _email_needs_proof(customer: Customer) -> bool:
    return customer.has_password or email_is_guarded(customer)


def _page(status: int = 200, **submitted: Form) -> Response:
    customer = signed_in_customer()
    blank = {
        "password_form": PasswordChangeForm(formdata=None),
        "email_form": EmailChangeForm(formdata=None),
        "code_form": CodeForm(formdata=None),
    }
    page = render_template(
        "accounts/security.html",
        customer=customer,
        pending_email=email_change.pending_email(customer),
        email_needs_proof=_email_needs_proof(customer),
        logins=logins.active_logins(customer),
        token=customer_token(),
        device_name=device_name,
        **blank | submitted,
    )
    return make_response(page, status)


def _done(message: str) -> Response:
    flash(message, "success")
    return redirect("/account/security", 303)
