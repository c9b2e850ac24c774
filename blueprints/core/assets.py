"""Styles and scripts. Each feature keeps its own file, and a page gets them as one bundle.

`store.css` is `static/shared/*.css` and then `static/store/*.css`, in order of name.
"""

import hashlib
import re
from functools import cache
from pathlib import Path
from wsgiref.headers import Headers

from flask import Blueprint, Flask, Response, abort, request
from whitenoise import WhiteNoise

from blueprints.core.colours import brand_css
from shop.core.runtime import RESOURCES
from shop.core.store import Store

STATIC = RESOURCES / "static"
MEDIA_TYPES = {"css": "text/css", "js": "text/javascript"}
FOR_EVER = "public, max-age=31536000, immutable"

bp = Blueprint("assets", __name__)


def set_up(app: Flask) -> None:
    files = WhiteNoise(app.wsgi_app, STATIC, "static", max_age=86_400, add_headers_function=_keep)
    for plain, fingerprinted in _static_addresses().items():
        files.add_file_to_dictionary(fingerprinted, str(RESOURCES) + plain)
    app.wsgi_app = files  # type: ignore[method-assign]
    app.add_template_global(bundle_url)
    app.add_template_global(static_url)


def static_url(name: str) -> str:
    """The address of a file in `static/`, which changes when the file does."""
    return _static_addresses()[f"/static/{name}"]


def bundle_url(area: str, kind: str, *, branded: bool = True) -> str:
    url = f"/assets/{area}.{_bundle(area, kind)[1]}.{kind}"
    if kind == "css" and branded:
        return f"{url}?brand={Store.load().colour.lstrip('#')}"
    return url


@bp.get("/assets/<any(store, admin):area>.<fingerprint>.<any(css, js):kind>")
def bundle(area: str, fingerprint: str, kind: str) -> Response:
    text, current = _bundle(area, kind)
    if kind == "css" and (brand := request.args.get("brand")):
        if not re.fullmatch("[0-9a-fA-F]{6}", brand):
            abort(404)
        text += brand_css(brand)
    # During an upgrade one server may be asked for another's bundle, which must not be kept.
    lifetime = FOR_EVER if fingerprint == current else "no-store"
    return Response(text, mimetype=MEDIA_TYPES[kind], headers={"Cache-Control": lifetime})


def _keep(headers: Headers, _path: str, address: str) -> None:
    if address not in _static_addresses():
        headers["Cache-Control"] = FOR_EVER


@cache
def _static_addresses() -> dict[str, str]:
    """From `/static/icon.svg` to `/static/icon.0123456789.svg`. Both are served."""
    found = {}
    for path in filter(Path.is_file, STATIC.rglob("*")):
        marked = path.with_stem(f"{path.stem}.{_fingerprint(path.read_bytes())}")
        found[f"/{path.relative_to(RESOURCES)}"] = f"/{marked.relative_to(RESOURCES)}"
    return found


def _fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]


@cache
def _bundle(area: str, kind: str) -> tuple[str, str]:
    files = [path for part in ("shared", area) for path in sorted(STATIC.glob(f"{part}/*.{kind}"))]
    text = "\n".join(path.read_text(encoding="utf-8") for path in files)
    if kind == "css":
        text = re.sub(r"\s+", " ", re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL))
    return text, _fingerprint(text.encode())
