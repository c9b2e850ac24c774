"""Which language a request is answered in.

The API     Accept-Language, then the customer's setting, then the store's default
Pages       the customer's setting, then the switcher's cookie, then the store's default
"""

from functools import lru_cache

from flask import Flask, Response, g, request
from werkzeug.http import parse_accept_header

from blueprints.core.urls import is_api_request
from blueprints.core.visitor import current_customer
from shop.core.i18n import LANGUAGES, Language, default_language

LANGUAGE_COOKIE = "language"
LONGEST_HEADER = 200
# For staff, developers and machines.
ALWAYS_ENGLISH = (
    *("/admin/", "/api/admin/", "/api/docs/", "/api/openapi.json/", "/api/webhooks/"),
    *("/assets/", "/media/", "/healthz/", "/readyz/", "/metrics/"),
    *("/feeds/", "/previews/", "/robots.txt/", "/sitemap"),
)


def set_up(app: Flask) -> None:
    """`consult_settings` comes later, so that a flood is refused without reading the database."""
    app.before_request_funcs.setdefault(None, []).insert(0, _take_what_is_asked)
    app.after_request(_add_headers)


def cookie_language() -> Language | None:
    return LANGUAGES.get(request.cookies.get(LANGUAGE_COOKIE, ""))


def _take_what_is_asked() -> None:
    if request.method == "OPTIONS" or f"{request.path}/".startswith(ALWAYS_ENGLISH):
        return
    if is_api_request():
        asked = _accepted(request.environ.get("HTTP_ACCEPT_LANGUAGE", "")[:LONGEST_HEADER])
    else:
        asked = cookie_language()
    g.asked_language = asked
    if asked:
        g.language = asked


def consult_settings() -> None:
    if "asked_language" not in g or (g.asked_language and is_api_request()):
        return
    customer = current_customer()
    own = LANGUAGES.get(customer.language or "") if customer else None
    g.language = own or g.asked_language or default_language()


@lru_cache(256)
def _accepted(header: str) -> Language | None:
    """The best of ours that it names. `*`, which some clients send unasked, names none."""
    for tag, quality in sorted(parse_accept_header(header), key=lambda each: -each[1]):
        code = tag.lower().replace("_", "-").partition("-")[0]
        if quality and code in LANGUAGES:
            return LANGUAGES[code]
    return None


def _add_headers(response: Response) -> Response:
    if language := g.get("language"):
        response.headers["Content-Language"] = language.code
        if is_api_request():  # Flask gives pages `Vary: Cookie` itself.
            vary = response.headers.get("Vary")
            response.headers["Vary"] = f"{vary}, Accept-Language" if vary else "Accept-Language"
    return response
