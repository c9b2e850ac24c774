"""The OpenAPI 3.1 document, made from the routes' own annotations and docstrings."""

import json
import re
from typing import Any, get_args

from flask import Flask
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue
from pydantic_core import core_schema
from werkzeug import Response

from blueprints.api import components
from blueprints.api.components import Json, header_references, reference
from blueprints.api.examples import example, model_name
from blueprints.api.idempotency import KEY_HEADERS, REPLAYED_HEADER
from blueprints.api.routes import Route, api_routes
from blueprints.core.visitor import CART_HEADER
from shop.accounts.models import Customer

API_VERSION = "1"
PAYSTACK_WEBHOOK = "/api/webhooks/paystack"
# Signing in reads the guest's cart too, to take it over.
READS_GUEST_CART = re.compile(
    "/api/(cart|checkout|proceed|.*buy-again|auth/(login$|google|verify-email))"
)
MODES: dict[str, JsonSchemaMode] = {
    "query": "validation",
    "body": "validation",
    "return": "serialization",
}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """None and "" stand for "not given". An amount's default is held in minor units."""
        described = super().default_schema(schema)
        if described.get("default") in (None, "") or described.get("type") == "number":
            described.pop("default", None)
        return described


def build_document(app: Flask) -> Json:
    routes = api_routes(app)
    adapters = [
        ((route.id, part), mode, TypeAdapter[Any](route.operation.hints[part]))
        for route in routes
        for part, mode in MODES.items()
        if part in route.operation.hints and not _is_response(route.operation.hints[part])
    ]
    found, shared = TypeAdapter.json_schemas(
        adapters, ref_template="#/components/schemas/{model}", schema_generator=_Generator
    )
    models = shared.get("$defs", {})
    paths: dict[str, Json] = {}
    for route in routes:
        own = {part: found.get(((route.id, part), mode)) for part, mode in MODES.items()}
        paths.setdefault(route.path, {})[route.method.lower()] = _describe(route, own, models)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Oja API",
            "version": API_VERSION,
            "description": components.INTRODUCTION,
        },
        "tags": [{"name": name} for name in dict.fromkeys(route.group for route in routes)],
        "paths": paths,
        "components": components.shared_components(_in_use(models, paths)),
    }


def _is_response(hint: object) -> bool:
    kinds = (hint, *get_args(hint))
    return any(isinstance(kind, type) and issubclass(kind, Response) for kind in kinds)


def _in_use(models: Json, paths: Json) -> Json:
    """A query's model is spread into parameters, and so is not a component."""
    used: Json = {}
    unread = [paths]
    while unread:
        for name in re.findall('"#/components/schemas/([^"]+)"', json.dumps(unread.pop())):
            if name not in used:
                used[name] = models[name]
                unread.append(models[name])
    return dict(sorted(used.items()))


def _describe(route: Route, own: Json, models: Json) -> Json:
    summary, *more = re.split(r"(?<=\.)\s+(?=[A-Z`])", route.docstring, maxsplit=1)
    if permission := route.operation.permission:
        more.append(f"Needs the `{permission}` permission.")
    described = {
        "operationId": route.id,
        "tags": [route.group],
        "summary": " ".join(summary.split()).removesuffix("."),
        "description": "\n\n".join(more),
        "parameters": _parameters(route, own["query"], models),
        "requestBody": _request_body(route, own["body"], models),
        "responses": _responses(route, own["return"], models),
    }
    return {key: value for key, value in described.items() if value} | {
        "security": _security(route)
    }


def _security(route: Route) -> list[Json]:
    if route.operation.permission:
        return [{"staffToken": []}]
    if hint := route.operation.hints.get("customer"):
        return [{"customerToken": []}] if hint is Customer else [{"customerToken": []}, {}]
    return []


def _parameters(route: Route, query: Json | None, models: Json) -> list[Json]:
    def parameter(name: str, place: str, schema: Json, required: bool) -> Json:
        return {
            "name": name,
            "in": place,
            "required": required,
            **({"description": schema["description"]} if "description" in schema else {}),
            "schema": schema,
            "example": example(schema, models, name),
        }

    listed = [parameter(name, "path", schema, True) for name, schema in route.path_schemas.items()]
    model = models[model_name(query)] if query else {}
    for name, schema in model.get("properties", {}).items():
        required = name in model.get("required", ())
        listed.append(parameter(name, "query", _never_null(schema), required))
    if route.path == PAYSTACK_WEBHOOK:
        signature = {"type": "string", "description": "Paystack's HMAC-SHA512 of the body."}
        return [parameter("X-Paystack-Signature", "header", signature, True)]
    headers = [CART_HEADER] if READS_GUEST_CART.match(route.path) else []
    headers += KEY_HEADERS if route.method != "GET" else ()
    return listed + [reference("parameters", name) for name in headers]


def _never_null(schema: Json) -> Json:
    """A query string cannot say null. The parameter is left out instead."""
    choices = [each for each in schema.get("anyOf", []) if each != {"type": "null"}]
    rest = {key: value for key, value in schema.items() if key != "anyOf"}
    return rest | ({"anyOf": choices} if len(choices) > 1 else choices[0] if choices else {})


def _request_body(route: Route, body: Json | None, models: Json) -> Json | None:
    if "file" in route.operation.hints:
        name, file = route.operation.file_field, {"type": "string", "format": "binary"}
        form = {"type": "object", "properties": {name: file}, "required": [name]}
        content = {"schema": form, "example": {name: "(the file's bytes)"}}
        return {"required": True, "content": {"multipart/form-data": content}}
    if body is None:
        return None
    content = {"schema": body, "example": example(body, models, brief=True)}
    required = "required" in models.get(model_name(body), body)
    return {"required": required, "content": {"application/json": content}}


def _responses(route: Route, data: Json | None, models: Json) -> Json:
    operation, writes = route.operation, route.method != "GET"
    headers = header_references(*components.USUAL_HEADERS, *[REPLAYED_HEADER] * writes)
    if writes and route.path.startswith("/api/cart"):
        headers |= header_references(CART_HEADER)
    content = {"*/*": {}} if data is None else _envelope(operation.message, data, models)
    possible = {
        "400": writes or "query" in operation.hints,
        "401": bool(_security(route)),
        "403": bool(operation.permission),
        "404": bool(route.path_schemas),
        "409": writes,
        "429": route.path != PAYSTACK_WEBHOOK,
        "default": True,
    }
    success = {"description": operation.message, "headers": headers, "content": content}
    return {str(operation.status): success} | {
        status: reference("responses", components.ERRORS[status][0])
        for status in filter(possible.get, possible)
    }


def _envelope(message: str, data: Json, models: Json) -> Json:
    fields = {
        "success": {"type": "boolean", "const": True},
        "data": data,
        "message": {"type": "string"},
    }
    schema = {"type": "object", "properties": fields, "required": list(fields)}
    shown = {"success": True, "data": example(data, models), "message": message}
    return {"application/json": {"schema": schema, "example": shown}}
