"""`?next=` rides along from page to page until the visitor is signed in."""

from urllib.parse import urlencode

from flask import flash, redirect, request, session
from werkzeug.wrappers import Response

from blueprints.core import visitor
from blueprints.core.urls import local_path
from shop.accounts import second_step
from shop.accounts.codes import CODE_LIFETIME
from shop.accounts.models import Customer, Medium
from shop.core import clock
from shop.core.errors import ShopError

HOME = "/account"
LONGEST_NEXT = 500  # It may have to fit in the session cookie.
# What the session remembers of a sign-in that is under way.
PENDING_SIGN_UP = "pending_sign_up"
PENDING_GOOGLE = "pending_google"
PENDING_NUMBER = "pending_number"
PENDING_SECOND_STEP = "pending_second_step"


def destination() -> str:
    wanted = request.args.get("next", "")
    return local_path(wanted, HOME) if len(wanted) <= LONGEST_NEXT else HOME


def with_next(path: str, wanted: str | None = None) -> str:
    wanted = wanted or destination()
    return path if wanted == HOME else f"{path}?{urlencode({'next': wanted})}"


def enter(
    customer: Customer, wanted: str | None = None, *, proved: Medium | None = None
) -> Response:
    """Every way in through a page ends here, so none can skip the second step."""
    medium = second_step.step_after(customer, proved)
    if medium is None:
        return admit(customer, wanted)
    session[PENDING_SECOND_STEP] = {
        "customer_id": customer.id,
        "medium": medium.value,
        "stamp": second_step.credentials_stamp(customer),
        "until": (clock.now() + CODE_LIFETIME).timestamp(),
    }
    try:
        second_step.start(customer, medium, visitor.device().ip_address)
    except ShopError as error:  # The first step still counts, and the next page can ask again.
        flash(error.detail, "error")
    return redirect(with_next("/account/second-step", wanted), 303)


def admit(customer: Customer, wanted: str | None = None) -> Response:
    """Sign the browser in, which also claims a guest's cart and orders, and carry on."""
    for pending in (PENDING_SIGN_UP, PENDING_GOOGLE, PENDING_NUMBER, PENDING_SECOND_STEP):
        session.pop(pending, None)
    visitor.sign_in_customer(customer)
    return redirect(wanted or destination(), 303)
