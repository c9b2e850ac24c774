"""Getting in and out: sign-up, its code, sign-in, sign-out and a forgotten password."""

from contextlib import suppress

from flask import Blueprint, flash, make_response, redirect, render_template, request, session
from werkzeug.wrappers import Response

from blueprints.accounts import forms
from blueprints.accounts.limits import sends_mail, takes_guess
from blueprints.accounts.onward import PENDING_SIGN_UP, destination, enter, with_next
from blueprints.core import visitor
from blueprints.core.forms import parse_posted
from shop.accounts import credentials, registration
from shop.accounts.customers import CustomerEmail
from shop.accounts.models import Customer, Medium
from shop.auth.resets import Reset, account_to_reset
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.runtime import config, store_link
from shop.core.tokens import seal, unseal
from shop.sms.sending import sms_is_offered

bp = Blueprint("account_entry", __name__, url_prefix="/account")


@bp.app_context_processor
def _template_helpers() -> dict[str, object]:
    return {
        "with_next": with_next,
        "offers_google": bool(config.google_client_id),
        "offers_sms": sms_is_offered(),
        "password_min_length": config.password_min_length,
    }


@bp.route("/sign-in", methods=["GET", "POST"])
@takes_guess
def sign_in() -> Response:
    form = forms.SignInForm()
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(credentials.CustomerCredentials)
            try:
                return enter(credentials.authenticate(given, visitor.device().ip_address))
            except credentials.NotVerified as unfinished:
                response = _ask_for_code(unfinished.customer)
                with suppress(ShopError):  # Too soon means that a code is already on its way.
                    registration.resend_code(given)
                return response
    elif visitor.current_customer():
        return redirect(destination())
    return form.render("accounts/sign_in.html")


@bp.route("/sign-up", methods=["GET", "POST"])
@sends_mail
def sign_up() -> Response:
    form = forms.SignUpForm()
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(registration.SignUp)
            return _ask_for_code(registration.sign_up(given, may_start_again=True))
    elif visitor.current_customer():
        return redirect(destination())
    return form.render("accounts/sign_up.html")


def _ask_for_code(customer: Customer) -> Response:
    # The browser keeps its own choice of password, so that a rival sign-up cannot replace it.
    sealed = seal(customer.password_hash or "")
    session[PENDING_SIGN_UP] = {"email": customer.email, "password_hash": sealed}
    return redirect(with_next("/account/verify"), 303)


@bp.route("/verify", methods=["GET", "POST"])
@takes_guess
def verify() -> Response:
    form = forms.VerifyForm()
    pending = session.get(PENDING_SIGN_UP)
    if form.is_submitted():
        with form.showing_errors():
            known = {"email": pending["email"], "password": None} if pending else {}
            customer = registration.verify_email(
                form.parse(registration.EmailProof, **known),
                unseal(pending["password_hash"]) if pending else None,
            )
            flash(_("Welcome! Your account is ready."), "success")
            return enter(customer)
    elif visitor.current_customer():
        return redirect(destination())
    return form.render("accounts/verify.html", email=pending["email"] if pending else None)


@bp.post("/verify/resend")
@sends_mail
def resend_code() -> Response:
    registration.resend_code(parse_posted(CustomerEmail))
    flash(_("We sent a new code. The old one no longer works."), "success")
    return redirect(with_next("/account/verify"), 303)


@bp.post("/sign-out")
def sign_out() -> Response:
    visitor.sign_out_customer()
    flash(_("You are signed out."), "success")
    return redirect("/", 303)


@bp.route("/forgot-password", methods=["GET", "POST"])
@sends_mail
def forgot_password() -> Response:
    form = forms.EmailForm(obj=visitor.current_customer())
    if form.is_submitted():
        with form.showing_errors():
            credentials.request_reset(form.parse(CustomerEmail), store_link)
            flash(_("If that email is registered, a reset link has been sent."), "success")
            return redirect(with_next("/account/forgot-password"), 303)
    return form.render("accounts/forgot_password.html")


@bp.route("/reset-password", methods=["GET", "POST"])
@takes_guess
def reset_password() -> Response:
    token = request.args.get("token", "")
    try:
        email = account_to_reset(Customer, token).email
    except ShopError as error:
        return make_response(render_template("accounts/dead_link.html", error=error), error.status)
    form = forms.NewPasswordForm()
    if form.is_submitted():
        with form.showing_errors():
            customer = credentials.reset_password(form.parse(Reset, token=token))
            flash(_("Your new password is saved. Other devices were signed out."), "success")
            return enter(customer, proved=Medium.EMAIL)
    return form.render("accounts/reset_password.html", email=email)
