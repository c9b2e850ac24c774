"""Two queues in each process, so that a rush to buy does not hold up those who are browsing.

The server has many more threads than this. They wait here, where waiting costs nothing, and not
for the interpreter or for one of the database's connections.
"""

import threading
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

LANE_WIDTH = 8  # Both lanes together fill the pool of connections.
BROWSING = frozenset(
    {"", "products", "categories", "search", "pages", "listings", "locations"}
    | {"assets", "static", "media", "previews", "healthz", "readyz"}
)


def init_app(app: Flask) -> None:
    inner = app.wsgi_app
    browsing, others = threading.Semaphore(LANE_WIDTH), threading.Semaphore(LANE_WIDTH)

    def in_turn(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with browsing if _is_browsing(environ) else others:
            return inner(environ, start_response)

    app.wsgi_app = in_turn  # type: ignore[method-assign]


def _is_browsing(environ: WSGIEnvironment) -> bool:
    area = environ.get("PATH_INFO", "").removeprefix("/api/").lstrip("/").partition("/")[0]
    return area in BROWSING and environ["REQUEST_METHOD"] in ("GET", "HEAD")
