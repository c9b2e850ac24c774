"""The signed-in customer's verified number and second step."""

from flask import Blueprint, abort, flash, redirect
from werkzeug.wrappers import Response

from blueprints.accounts.forms import CodeForm, NewNumberForm, SecondStepForm
from blueprints.accounts.limits import sends_mail, sends_text, takes_guess
from blueprints.accounts.proof import ProofForm
from blueprints.core.visitor import customer_token, device, signed_in_customer
from shop.accounts import phone_change, second_step
from shop.accounts.codes import EnteredCode
from shop.accounts.identity import IdentityProof
from shop.core.i18n import _
from shop.sms.sending import can_text, sms_is_offered

bp = Blueprint("account_sign_in_ways", __name__, url_prefix="/account/security")


@bp.route("/phone", methods=["GET", "POST"])
@sends_text
def request_number() -> Response:
    customer = signed_in_customer()
    if not sms_is_offered():
        abort(404)
    form = NewNumberForm(phone_number="" if customer.phone_number else customer.phone)
    if form.is_submitted() and not form.sent_code(customer):
        with form.showing_errors():
            given = form.parse(phone_change.NewNumber)
            phone_change.request_number(customer, given, device().ip_address)
            return redirect("/account/security/phone/code", 303)
    return form.render("accounts/new_number.html")


@bp.route("/phone/code", methods=["GET", "POST"])
@takes_guess
def confirm_number() -> Response:
    customer, form = signed_in_customer(), CodeForm()
    number = phone_change.pending_number(customer)
    if form.is_submitted():
        with form.showing_errors():
            phone_change.confirm_number(customer, form.parse(EnteredCode))
            return _done(_("Your number is verified. You can now sign in with it."))
    elif number is None:
        return redirect("/account/security", 303)
    return form.render("accounts/new_number_code.html", number=number)


@bp.route("/phone/remove", methods=["GET", "POST"])
@takes_guess
def remove_number() -> Response:
    customer, form = signed_in_customer(), ProofForm()
    if customer.phone_number is None:
        return redirect("/account/security", 303)
    if form.is_submitted() and not form.sent_code(customer):
        with form.showing_errors():
            phone_change.remove_number(customer, form.parse(IdentityProof), device().ip_address)
            return _done(_("Your number is removed."))
    return form.render("accounts/remove_number.html")


@bp.route("/second-step", methods=["GET", "POST"])
@sends_mail
def choose_second_step() -> Response:
    customer = signed_in_customer()
    form = SecondStepForm(second_step=customer.second_step)
    if form.is_submitted() and not form.sent_code(customer):
        with form.showing_errors():
            choice = form.parse(second_step.SecondStepChoice)
            second_step.choose_second_step(
                customer, choice, device().ip_address, keep_login=customer_token()
            )
            return _done(_("Your choice is saved."))
    return form.render("accounts/choose_second_step.html", can_text=can_text(customer.phone_number))


def _done(message: str) -> Response:
    flash(message, "success")
    return redirect("/account/security", 303)
