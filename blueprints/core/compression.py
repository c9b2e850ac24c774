import gzip
from functools import lru_cache

from flask import Flask, Response, request
from werkzeug.http import parse_accept_header

COMPRESSIBLE = ("text/", "application/json", "application/xml", "image/svg+xml")
SMALLEST_BYTES = 600


def init_app(app: Flask) -> None:
    # Flask runs these hooks last to first, and this one must see the finished body.
    app.after_request_funcs.setdefault(None, []).insert(0, _compress)


def _compress(response: Response) -> Response:
    headers = response.headers
    if response.is_streamed or not headers.get("Content-Type", "").startswith(COMPRESSIBLE):
        return response
    headers["Vary"] = ", ".join([*headers.getlist("Vary"), "Accept-Encoding"])
    if _accepts_gzip(request.environ.get("HTTP_ACCEPT_ENCODING", "")):
        body = response.get_data()
        if len(body) >= SMALLEST_BYTES:
            response.set_data(gzip.compress(body, compresslevel=4, mtime=0))
            response.content_encoding = "gzip"
    return response


@lru_cache(32)
def _accepts_gzip(header: str) -> bool:
    return bool(parse_accept_header(header)["gzip"])
