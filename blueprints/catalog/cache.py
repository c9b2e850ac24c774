"""Pages and parts of pages that a process has made before, used again only while they are true."""

import hashlib
import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import wraps
from typing import Generic, ParamSpec, TypeVar

from flask import Blueprint, Response, g, make_response, request, session
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from blueprints.cart.shopper import cart_count
from blueprints.core.urls import is_api_request
from blueprints.core.visitor import bearer_token, cart_token
from shop.catalog.edition import current_edition
from shop.catalog.evidence import Evidence, gathering, read_with_settings
from shop.core.i18n import current_language
from shop.core.runtime import config
from shop.core.store import settings_stamp

P = ParamSpec("P")
T = TypeVar("T")

PAGE_BYTES = 8 * 2**20
FRAGMENT_BYTES = 4 * 2**20
ENTRY_BYTES = 4000  # Allowed for each key and its evidence.
# A session that holds anything else belongs to someone who is signed in, or has a message waiting.
IMPERSONAL = frozenset({"csrf_token", "_permanent", "_fresh"})

_TOKEN_GAP = secrets.token_hex(16)  # Stands where each visitor's own CSRF token goes.

bp = Blueprint("catalog_cache", __name__)


class Recent(Generic[T]):
    """Forgets what has gone longest unused, to stay within a size."""

    def __init__(self, most_bytes: int) -> None:
        self._room = most_bytes
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
        return entry[0] if entry else None

    def put(self, key: Hashable, value: T, size: int) -> None:
        with self._lock:
            _replaced, freed = self._entries.pop(key, (None, 0))
            self._entries[key] = value, size
            self._room += freed - size
            while self._room < 0:
                _key, (_oldest, freed) = self._entries.popitem(last=False)
                self._room += freed


@dataclass(frozen=True)
class _Page:
    parts: list[bytes]  # The body, cut at each CSRF token.
    content_type: str | None
    digest: str
    evidence: Evidence


_pages = Recent[_Page](PAGE_BYTES)
_fragments = Recent[str](FRAGMENT_BYTES)
_products_last_shown = Recent[set[int]](PAGE_BYTES)  # By address.


@bp.before_app_request
def read_ahead() -> None:
    """Before anything asks for the settings, so that one statement proves a kept page fresh."""
    shown = _products_last_shown.get(_address())
    if shown and config.cache_enabled and "stored_settings" not in g and not _is_personal():
        g.offers_read_ahead = read_with_settings(shown)


def same_for_guests(view: Callable[P, ResponseReturnValue]) -> Callable[P, ResponseReturnValue]:
    """For a view of the catalogue that sets no header of its own."""

    @wraps(view)
    def answer(*args: P.args, **kwargs: P.kwargs) -> ResponseReturnValue:
        if _is_personal():
            return view(*args, **kwargs)
        has_cart = not is_api_request() and cart_token()
        count = cart_count() if has_cart else 0
        key = settings_stamp(), current_language().code, _address(), count
        page = _pages.get(key) if current_edition() else None
        if page and page.evidence.still_holds(g.get("offers_read_ahead", {})):
            return _reply(page)

        g.csrf_token = _TOKEN_GAP  # Flask-WTF gives this to every form in the page.
        try:
            with gathering() as evidence:
                response = make_response(view(*args, **kwargs))
        finally:
            del g.csrf_token
        body = response.get_data()
        parts = body.split(_TOKEN_GAP.encode())
        if response.status_code != 200:
            response.set_data(_with_token(parts))
            return response
        page = _Page(parts, response.content_type, _digest(*parts), evidence)
        if evidence.is_complete and current_edition():
            _pages.put(key, page, len(body) + len(request.full_path) + ENTRY_BYTES)
            _products_last_shown.put(
                _address(), evidence.product_ids, len(request.full_path) + ENTRY_BYTES
            )
        return _reply(page)

    return answer


@bp.app_template_global()
def fragment(*shown: Hashable, caller: Callable[[], str]) -> str:
    """`{% call fragment("name", a, b) %}`, for HTML made only of those values and the settings."""
    if not current_edition():
        return caller()
    key = settings_stamp(), current_language().code, shown
    html = _fragments.get(key)
    if html is None:
        html = caller()
        _fragments.put(key, html, 2 * len(html) + ENTRY_BYTES)
    return html


def _address() -> tuple[str, bytes]:
    return request.path, request.query_string


def _is_personal() -> bool:
    return bool(bearer_token()) if is_api_request() else not IMPERSONAL.issuperset(session)


def _reply(page: _Page) -> Response:
    body, tag = _with_token(page.parts), page.digest
    if len(page.parts) > 1:  # A browser's copy is good for as long as the token in it is.
        tag = _digest(tag.encode(), session["csrf_token"].encode())
    headers = {"ETag": f'W/"{tag}"', "Cache-Control": "private, no-cache"}
    if "HTTP_IF_NONE_MATCH" in request.environ and request.if_none_match.contains_weak(tag):
        return Response(status=304, headers=headers, content_type=page.content_type)
    return Response(body, headers=headers, content_type=page.content_type)


def _with_token(parts: list[bytes]) -> bytes:
    return bytes(generate_csrf().encode()).join(parts) if len(parts) > 1 else parts[0]


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:24]
