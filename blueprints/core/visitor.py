"""Who is asking. Pages know by the session cookie, and the API by the bearer token alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import ParamSpec, TypeVar

from flask import Flask, flash, g, request, session
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from blueprints.core.urls import is_api_request
from shop.accounts.models import Customer
from shop.auth.logins import Device, account_for, end_login, start_login
from shop.auth.models import Channel
from shop.core.errors import Forbidden, Unauthorized
from shop.core.i18n import _
from shop.core.tokens import is_token
from shop.shoppers.arrival import welcome
from shop.staff.models import Staff
from shop.staff.roles import Permission

P = ParamSpec("P")
T = TypeVar("T")

CART_COOKIE = "cart_token"
CART_HEADER = "X-Cart-Token"


@dataclass
class _BrowserLogin(UserMixin):  # type: ignore[misc]
    """Flask-Login keeps `id` in the cookie. It is a login's token, so the server can end it."""

    id: str
    customer: Customer


def set_up(app: Flask) -> None:
    manager = LoginManager(app, add_context_processor=False)
    manager.session_protection = None  # A phone's address changes as its owner walks.
    manager.user_loader(_load_browser_login)


def _load_browser_login(token: str) -> _BrowserLogin | None:
    customer = account_for(Customer, token, Channel.BROWSER)
    return _BrowserLogin(token, customer) if customer else None


def device() -> Device:
    return Device(
        Channel.API if is_api_request() else Channel.BROWSER,
        ip_address=(request.remote_addr or "")[:64],
        user_agent="".join(filter(str.isprintable, request.user_agent.string))[:255],
    )


def bearer_token() -> str:
    scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def cart_token() -> str | None:
    token = request.headers.get(CART_HEADER) or request.cookies.get(CART_COOKIE, "")
    return token if is_token(token) else None


def current_customer() -> Customer | None:
    if not is_api_request():
        if "_user_id" not in session:  # Flask-Login takes long to find a guest.
            return None
        return current_user.customer if current_user.is_authenticated else None
    if "api_customer" not in g:
        token = bearer_token()
        g.api_customer = account_for(Customer, token, Channel.API) if token else None
    customer: Customer | None = g.api_customer
    return customer


def signed_in_customer() -> Customer:
    """Anyone else is sent to sign in, and then back here."""
    if customer := current_customer():
        return customer
    raise Unauthorized


def customer_token() -> str:
    return bearer_token() if is_api_request() else current_user.get_id() or ""


def sign_in_customer(customer: Customer) -> tuple[str, list[str]]:
    """Start a login and take over the guest's cart. Returns the token and the cart's notices."""
    notices = welcome(customer, cart_token())
    token = start_login(customer, device())
    if not is_api_request():
        login_user(_BrowserLogin(token, customer))
        session.permanent = True
        for notice in notices:
            flash(notice, "warning")
    return token, notices


def sign_out_customer() -> None:
    end_login(customer_token())
    if not is_api_request():
        logout_user()


def staff_token() -> str:
    return bearer_token() if is_api_request() else session.get("staff_token", "")


def current_staff() -> Staff | None:
    if "staff" not in g:
        token = staff_token()
        g.staff = account_for(Staff, token, device().channel) if token else None
    staff: Staff | None = g.staff
    return staff


def signed_in_staff(permission: Permission = Permission.PANEL) -> Staff:
    staff = current_staff()
    if staff is None:
        raise Unauthorized
    if not staff.can(permission):
        raise Forbidden(_("Your role does not allow this. Ask the store's owner."))
    return staff


def sign_in_staff(staff: Staff) -> str:
    token = start_login(staff, device())
    if not is_api_request():
        session["staff_token"] = token
        session.permanent = True
    return token


def sign_out_staff() -> None:
    end_login(staff_token())
    session.pop("staff_token", None)


def requires(permission: Permission) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Guard an admin page. A test fails for any route under /admin that names no permission."""

    def guard(view: Callable[P, T]) -> Callable[P, T]:
        @wraps(view)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
            signed_in_staff(permission)
            return view(*args, **kwargs)

        guarded.__dict__["permission"] = permission
        return guarded

    return guard
