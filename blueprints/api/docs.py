from flask import Blueprint, Response, abort, current_app, make_response, render_template
from pydantic_core import to_json

from blueprints.api import reference
from blueprints.api.components import Json
from blueprints.api.openapi import build_document
from blueprints.core.operations import operation
from shop.core.runtime import config

bp = Blueprint("api_docs", __name__, url_prefix="/api")


@bp.get("/openapi.json")
@operation("The OpenAPI document")
def openapi_document() -> Response:
    """This API as an OpenAPI 3.1 document, for generating clients."""
    document = _document() | {"servers": [{"url": config.base_url}]}
    return Response(to_json(document), mimetype="application/json")


@bp.get("/docs")
@operation("A web page")
def contents() -> Response:
    """The contents page of this reference."""
    return _page("api/contents.html", groups=reference.groups(_document()))


@bp.get("/docs/<group>")
@operation("A web page")
def group_page(group: str) -> Response:
    """One group of operations in this reference."""
    found = next((each for each in reference.groups(_document()) if each.slug == group), None)
    return _page("api/group.html", group=found or abort(404))


def _document() -> Json:
    """Built on first use, since it makes pydantic compile every model."""
    built: dict[bool, Json] = current_app.extensions.setdefault("openapi", {})
    if config.marketplace not in built:
        built[config.marketplace] = build_document(current_app)
    return built[config.marketplace]


def _page(template: str, **context: object) -> Response:
    helpers = {"pretty": reference.pretty, "with_code": reference.with_code}
    return make_response(render_template(template, document=_document(), **helpers, **context))
