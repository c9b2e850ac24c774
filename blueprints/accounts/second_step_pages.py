"""The code that a browser still owes after its first step."""

from flask import Blueprint, flash, redirect, session
from werkzeug.wrappers import Response

from blueprints.accounts.forms import CodeForm
from blueprints.accounts.limits import sends_mail, takes_guess
from blueprints.accounts.onward import PENDING_SECOND_STEP, admit, with_next
from blueprints.core.visitor import device
from shop.accounts import own_codes, second_step
from shop.accounts.codes import EnteredCode
from shop.accounts.models import Customer, Medium, Purpose
from shop.core import clock
from shop.core.database import db
from shop.core.i18n import _

bp = Blueprint("account_second_step", __name__, url_prefix="/account/second-step")


@bp.route("", methods=["GET", "POST"])
@takes_guess
def enter_code() -> Response:
    if (waiting := _waiting()) is None:
        return _start_again()
    (customer, medium), form = waiting, CodeForm()
    if form.is_submitted():
        with form.showing_errors():
            second_step.finish(customer, medium, form.parse(EnteredCode).code)
            return admit(customer)
    sent_to = own_codes.destination(customer, medium)
    return form.render("accounts/second_step.html", sent_to=sent_to)


@bp.post("/resend")
@sends_mail
def resend_code() -> Response:
    if (waiting := _waiting()) is None:
        return _start_again()
    own_codes.send(Purpose.SECOND_STEP, *waiting, device().ip_address)
    flash(_("We sent a new code. The old one no longer works."), "success")
    return redirect(with_next("/account/second-step"), 303)


def _waiting() -> tuple[Customer, Medium] | None:
    """The cookie stands in for the first step, so it works only briefly, and until a change."""
    pending = session.get(PENDING_SECOND_STEP)
    if not pending or pending["until"] < clock.now().timestamp():
        return None
    customer = db.session.get(Customer, pending["customer_id"])
    if customer is None or second_step.credentials_stamp(customer) != pending["stamp"]:
        return None
    return customer, Medium(pending["medium"])


def _start_again() -> Response:
    if session.pop(PENDING_SECOND_STEP, None):
        flash(_("That sign-in has lapsed. Start again."), "warning")
    return redirect(with_next("/account/sign-in"), 303)
