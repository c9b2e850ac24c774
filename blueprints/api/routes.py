"""The API's routes, as OpenAPI sees them: one for each path and method."""

import inspect
import re
from dataclasses import dataclass
from typing import Any

from flask import Flask, Response
from werkzeug.routing import AnyConverter, BaseConverter, IntegerConverter

from blueprints.core.operations import Operation
from blueprints.core.urls import is_switched_off

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")

_PLACEHOLDER = re.compile(r"<(?:[^<>]*:)?(\w+)>")
_PLAIN_VIEW = Operation("OK", 200, None, {}, {}, {"return": Response})


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    path_schemas: dict[str, dict[str, Any]]
    operation: Operation
    docstring: str

    @property
    def id(self) -> str:
        """Made from the address, so that renaming a view does not break generated clients."""
        words = re.findall("[a-zA-Z0-9]+", self.path.removeprefix("/api").replace("{", "by-"))
        return self.method.lower() + "".join(map(str.capitalize, words))

    @property
    def for_staff(self) -> bool:
        return self.path.startswith("/api/admin/")

    @property
    def group(self) -> str:
        subject = self.path.split("/")[3 if self.for_staff else 2].partition(".")[0]
        name = "reference" if subject in ("docs", "openapi") else subject.replace("-", " ")
        return f"Admin {name}" if self.for_staff else name.capitalize()


def api_routes(app: Flask) -> list[Route]:
    routes: dict[tuple[str, str], Route] = {}
    spellings: dict[str, str] = {}
    for rule in sorted(app.url_map.iter_rules(), key=lambda each: each.rule.endswith("/")):
        if not rule.rule.startswith("/api/") or is_switched_off(rule.endpoint):
            continue
        # Paths that differ only in their placeholders' names, or a last slash, are listed as one.
        shape = _PLACEHOLDER.sub("{}", rule.rule).rstrip("/")
        path = spellings.setdefault(shape, _PLACEHOLDER.sub(r"{\1}", rule.rule))
        schemas = [_path_schema(rule._converters[name]) for name in _PLACEHOLDER.findall(rule.rule)]
        named = dict(zip(re.findall(r"{(\w+)}", path), schemas, strict=True))
        view = app.view_functions[rule.endpoint]
        operation = getattr(view, "operation", _PLAIN_VIEW)
        for method in set(METHODS).intersection(rule.methods or ()):
            route = Route(method, path, named, operation, inspect.getdoc(view) or "")
            routes.setdefault((path, method), route)
    return sorted(
        routes.values(), key=lambda each: (each.for_staff, each.path, METHODS.index(each.method))
    )


def _path_schema(converter: BaseConverter) -> dict[str, Any]:
    if isinstance(converter, IntegerConverter):
        return {"type": "integer", "minimum": 1}
    if isinstance(converter, AnyConverter):
        return {"type": "string", "enum": sorted(converter.items)}
    return {"type": "string", "minLength": 1}
