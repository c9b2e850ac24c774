"""Every refusal and fault, as the API's envelope or as a page."""

import logging
import re
from urllib.parse import urlencode

from flask import Flask, Response, flash, jsonify, make_response, redirect, render_template, request
from flask_wtf.csrf import CSRFError
from pydantic import ValidationError
from sqlalchemy import exc as database_errors
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as BaseResponse

from blueprints.core.language import consult_settings
from blueprints.core.schemas import is_database_failure
from blueprints.core.urls import is_admin_request, is_api_request, local_path
from shop.core.database import db
from shop.core.errors import ShopError, TooManyRequests, Unauthorized, Unavailable
from shop.core.i18n import _

log = logging.getLogger(__name__)


def set_up(app: Flask) -> None:
    app.register_error_handler(ShopError, _refusal)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(database_errors.OperationalError, _database_down)
    app.register_error_handler(database_errors.TimeoutError, _database_down)
    app.register_error_handler(ValidationError, _schema_failed)


def go_back(fallback: str) -> BaseResponse:
    """Redirect to the page the form was on."""
    path = re.sub(r"^https?://[^/]*", "", request.referrer or "")
    return redirect(local_path(path, fallback), 303)


def _refusal(error: ShopError) -> BaseResponse:
    if not is_api_request():
        if isinstance(error, Unauthorized):
            return _to_sign_in()
        if request.method == "POST" and error.status in (400, 409, 429, 503):
            flash(error.detail, "error")
            return go_back("/admin" if is_admin_request() else "/")
    response = _explain(error)
    if isinstance(error, TooManyRequests):
        response.headers["Retry-After"] = str(error.retry_after)
    if isinstance(error, Unauthorized):
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _to_sign_in() -> BaseResponse:
    page = "/admin/sign-in" if is_admin_request() else "/account/sign-in"
    wanted = request.full_path.rstrip("?") if request.method == "GET" else go_back("/").location
    return redirect(f"{page}?{urlencode({'next': wanted})}", 303)


def _http_error(error: HTTPException) -> BaseResponse:
    status = error.code or 500
    code, message = {
        404: ("not_found", _("Not found")),
        405: ("method_not_allowed", _("Method not allowed")),
        413: ("too_large", _("That is too large to send")),
        429: ("rate_limited", _("Too many requests. Wait a moment and try again.")),
        500: ("server_error", _("Something went wrong on our side")),
    }.get(status, ("bad_request", _("The request could not be read")))
    if isinstance(error, CSRFError):
        consult_settings()  # The request was stopped before its language was settled.
        code, message = "csrf", _("This form has expired. Go back, reload the page and try again.")
    refusal = ShopError(code, message)
    refusal.status = status
    response = _explain(refusal)
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _schema_failed(error: ValidationError) -> BaseResponse:
    if not is_database_failure(error):
        raise error
    return _database_down(error)


def _database_down(error: Exception) -> BaseResponse:
    log.error("The database is unavailable", exc_info=error)
    return _explain(Unavailable("unavailable", _("The store is busy. Try again in a moment.")))


def _explain(error: ShopError) -> Response:
    if is_api_request():
        reply = jsonify(
            success=False,
            message=error.message,
            statusCode=error.status,
            errors=error.fields,
            code=error.code,
            detail=error.detail,
        )
        return make_response(reply, error.status)
    db.session.rollback()
    # The usual layouts read the database, which may be the very thing that failed.
    template = "layout/fault.html" if error.status >= 500 else "layout/refusal.html"
    page = render_template(template, error=error, in_admin=is_admin_request())
    return make_response(page, error.status)
