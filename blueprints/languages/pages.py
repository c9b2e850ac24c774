"""The switcher."""

from datetime import timedelta

from flask import Blueprint, Flask, request
from flask_login import user_logged_in
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.language import LANGUAGE_COOKIE, consult_settings, cookie_language
from blueprints.core.visitor import current_customer
from shop.accounts.language import LanguageChoice, choose_language
from shop.core.i18n import LANGUAGES
from shop.core.runtime import config

COOKIE_LIFETIME = timedelta(days=365)

bp = Blueprint("languages", __name__)


def init_app(app: Flask) -> None:
    # After the page cache's hook, which reads the settings in a statement it makes anyway.
    app.before_request(consult_settings)
    user_logged_in.connect(_keep_guests_choice, app)


@bp.route("/language", methods=["GET", "POST"])
def switch() -> Response:
    """A guest's form is a GET, or every cached page would need a CSRF token, and so a session."""
    response = go_back("/")
    if (code := request.values.get("to", "")) not in LANGUAGES:
        return response
    if request.method == "POST" and (customer := current_customer()):
        choose_language(customer, LanguageChoice(language=code))
    response.set_cookie(
        LANGUAGE_COOKIE, code, COOKIE_LIFETIME, httponly=True, samesite="Lax", secure=config.https
    )
    return response


def _keep_guests_choice(_app: Flask, **_details: object) -> None:
    chosen = cookie_language()
    if chosen and (customer := current_customer()) and customer.language is None:
        choose_language(customer, LanguageChoice(language=chosen.code))
