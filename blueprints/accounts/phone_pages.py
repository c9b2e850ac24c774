"""Signing in, signing up and resetting a password with a texted code."""

from collections.abc import Callable

from flask import Blueprint, abort, flash, redirect, session
from werkzeug.wrappers import Response

from blueprints.accounts import forms
from blueprints.accounts.limits import sends_text, takes_guess
from blueprints.accounts.onward import PENDING_NUMBER, destination, enter, with_next
from blueprints.core import visitor
from shop.accounts import phone_entry
from shop.accounts.models import Medium
from shop.accounts.phone_entry import CustomerNumber, NumberProof, ResetByText
from shop.core.i18n import _
from shop.sms.sending import sms_is_offered

SIGN_IN = "/account/phone"
RESET = "/account/forgot-password/phone"

bp = Blueprint("account_phone", __name__)


@bp.before_request
def _hide_without_sms() -> None:
    if not sms_is_offered():
        abort(404)


@bp.route(SIGN_IN, methods=["GET", "POST"])
@sends_text
def sign_in() -> Response:
    if visitor.current_customer():
        return redirect(destination(), 303)
    return _ask_for_number(SIGN_IN, phone_entry.request_sign_in, "accounts/phone.html")


@bp.route(f"{SIGN_IN}/code", methods=["GET", "POST"])
@takes_guess
def enter_code() -> Response:
    form, number = forms.TextedCodeForm(), session.get(PENDING_NUMBER)
    if number is None:
        return redirect(with_next(SIGN_IN), 303)
    if form.is_submitted():
        with form.showing_errors():
            customer = phone_entry.customer_for(form.parse(NumberProof, phone_number=number))
            return enter(customer, proved=Medium.SMS)
    return form.render("accounts/phone_code.html", number=number, start=SIGN_IN)


@bp.route(RESET, methods=["GET", "POST"])
@sends_text
def forgot_password() -> Response:
    return _ask_for_number(RESET, phone_entry.request_reset, "accounts/phone_forgot.html")


@bp.route(f"{RESET}/code", methods=["GET", "POST"])
@takes_guess
def reset_password() -> Response:
    form, number = forms.ResetByTextForm(), session.get(PENDING_NUMBER)
    if number is None:
        return redirect(with_next(RESET), 303)
    if form.is_submitted():
        with form.showing_errors():
            customer = phone_entry.reset_password(form.parse(ResetByText, phone_number=number))
            flash(_("Your new password is saved. Other devices were signed out."), "success")
            return enter(customer, proved=Medium.SMS)
    return form.render("accounts/phone_reset.html", number=number, start=RESET)


def _ask_for_number(
    path: str, text_code: Callable[[CustomerNumber, str], object], template: str
) -> Response:
    form = forms.NumberForm()
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(CustomerNumber)
            text_code(given, visitor.device().ip_address)
            if session.get(PENDING_NUMBER) == given.phone_number:
                flash(_("We sent a new code. The old one no longer works."), "success")
            session[PENDING_NUMBER] = given.phone_number
            return redirect(with_next(f"{path}/code"), 303)
    return form.render(template)
