"""Guards on every request and headers on every reply."""

from collections.abc import Callable
from datetime import timedelta
from typing import TypeVar
from urllib.parse import urlsplit

from flask import Flask, Response, abort, current_app, request
from flask.sessions import SecureCookieSessionInterface
from flask_wtf import CSRFProtect
from itsdangerous import URLSafeTimedSerializer
from werkzeug.middleware.proxy_fix import ProxyFix

from blueprints.core.urls import is_api_request
from blueprints.core.visitor import current_customer, current_staff
from config import Settings
from shop.core.runtime import config

View = TypeVar("View", bound=Callable[..., object])

MAX_BODY_BYTES = 1024 * 1024
PAYSTACK_PAGES = "https://*.paystack.com https://*.paystack.co"

csrf = CSRFProtect()


class _Sessions(SecureCookieSessionInterface):
    """Flask's own builds the signer again for every request."""

    _signer: URLSafeTimedSerializer | None = None

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        self._signer = self._signer or super().get_signing_serializer(app)
        return self._signer


def set_up(app: Flask, settings: Settings) -> None:
    app.config.update(
        SECRET_KEY=settings.secret_key,
        MAX_CONTENT_LENGTH=MAX_BODY_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_BODY_BYTES,
        MAX_FORM_PARTS=5000,
        SESSION_COOKIE_NAME="oja_session",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.https,
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=90),
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,  # A form left open overnight still works.
        WTF_CSRF_SSL_STRICT=False,  # It trusts Host, and fails browsers that send no Referer.
    )
    if hops := settings.trusted_proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=hops)  # type: ignore[method-assign]
    app.session_interface = _Sessions()
    csrf.init_app(app)
    app.before_request(_screen_request)
    app.after_request(_add_headers)


def accepts_upload(max_bytes: int) -> Callable[[View], View]:
    """Let signed-in visitors send this route a larger body. Put it just below the route."""

    def mark(view: View) -> View:
        view.__dict__["max_body_bytes"] = max_bytes
        return view

    return mark


def _screen_request() -> None:
    if "\x00" in request.path:
        abort(404)
    if request.endpoint is None:
        return
    larger_limit = getattr(current_app.view_functions[request.endpoint], "max_body_bytes", None)
    if larger_limit and (current_staff() or current_customer()):
        request.max_content_length = larger_limit + MAX_BODY_BYTES
    if not is_api_request():  # The API never reads the session cookie.
        csrf.protect()


def _add_headers(response: Response) -> Response:
    headers = response.headers
    headers.setdefault("Cache-Control", "private, no-store")
    headers["X-Content-Type-Options"] = "nosniff"
    headers["Referrer-Policy"] = "same-origin"  # Order and reset addresses are secrets.
    headers.setdefault("Content-Security-Policy", _content_policy())
    if config.https:
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return response


def _content_policy() -> str:
    gateway = urlsplit(config.paystack_api_url)
    return (
        "default-src 'self'; img-src 'self' data: blob: https:; object-src 'none'; "
        "base-uri 'none'; frame-ancestors 'none'; "
        # Browsers apply this to the redirect that follows a form, and checkout redirects to pay.
        f"form-action 'self' {PAYSTACK_PAGES} {gateway.scheme}://{gateway.netloc}"
    ) + _socket_policy()


def _socket_policy() -> str:
    """Older Safaris do not count the store's own WebSocket as 'self'."""
    if not config.marketplace:
        return ""
    return f"; connect-src 'self' ws{'s' * config.https}://{urlsplit(config.base_url).netloc}"
