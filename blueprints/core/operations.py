"""`@operation`: an API route whose annotations validate, authenticate and document it.

    @bp.post("/things")
    @operation("Thing created", status=201)
    def create_thing(body: NewThing, customer: Customer) -> ThingOut: ...

A view asks for what it needs by parameter name:

    body      an Input, from the JSON body
    query     an Input, from the query string
    file      the upload in the multipart field `file`, or the one that `file_field` names
    customer  `Customer` requires a sign-in; `Customer | None` also lets guests in
    staff     the member of staff who has the operation's `permission`

What it returns becomes the envelope's `data`, unless it is a Response.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import wraps
from typing import Any, get_type_hints

from flask import Response, request
from pydantic_core import to_json
from werkzeug.datastructures import FileStorage

from blueprints.core import visitor
from shop.accounts.models import Customer
from shop.core.errors import Invalid, ShopError, Unauthorized
from shop.core.i18n import _
from shop.core.inputs import Input, InvalidInput
from shop.staff.roles import Permission


@dataclass(frozen=True)
class Operation:
    message: str
    status: int
    permission: Permission | None
    invalid: Mapping[str, str]
    missing: Mapping[str, str]
    hints: Mapping[str, Any]
    file_field: str = "file"

    def arguments(self) -> dict[str, object]:
        """Who is asking comes first, so that strangers learn nothing from validation."""
        found: dict[str, object] = {}
        if self.permission:
            found["staff"] = visitor.signed_in_staff(self.permission)
        if "customer" in self.hints:
            found["customer"] = visitor.current_customer()
            # A dead token is refused on a guest's route too, or its owner's cart would seem empty.
            needed = self.hints["customer"] is Customer or visitor.bearer_token()
            if needed and found["customer"] is None:
                raise Unauthorized
        if "query" in self.hints:
            given = {name: value for name, value in request.args.items() if value != ""}
            found["query"] = self._parse(self.hints["query"], given)
        if "body" in self.hints:
            found["body"] = self._parse(self.hints["body"], json_body())
        if "file" in self.hints:
            found["file"] = self._upload()
        return {name: value for name, value in found.items() if name in self.hints}

    def _upload(self) -> FileStorage:
        for name in (self.file_field, "file"):
            if name in request.files:
                return request.files[name]
        advice = _("Send a file in the multipart field named %(name)s.", name=self.file_field)
        raise Invalid(**{self.file_field: advice})

    def _parse(self, kind: type[Input], data: object) -> Input:
        try:
            return kind.parse(data)
        except InvalidInput as error:
            worded = _first(self.missing, error.missing) or _first(self.invalid, list(error.fields))
            error.message = _(worded) if worded else error.message
            raise


def operation(
    message: str,
    *,
    status: int = 200,
    permission: Permission | None = None,
    invalid: Mapping[str, str] | None = None,
    missing: Mapping[str, str] | None = None,
    file_field: str = "file",
) -> Callable[[Callable[..., object]], Callable[..., Response]]:
    """`invalid` and `missing` map a field (or `*`) to a message in place of "Validation failed"."""

    def decorate(view: Callable[..., object]) -> Callable[..., Response]:
        hints = get_type_hints(view, include_extras=True)
        described = Operation(
            message, status, permission, invalid or {}, missing or {}, hints, file_field
        )

        @wraps(view)
        def respond(**path_values: object) -> Response:
            data = view(**path_values, **described.arguments())
            if isinstance(data, Response):
                return data
            envelope = {"success": True, "data": data, "message": _(message)}
            return Response(to_json(envelope), status, mimetype="application/json")

        respond.__dict__.update(operation=described, permission=permission)
        return respond

    return decorate


def json_body() -> object:
    """Numbers are read as decimals. No body at all counts as `{}`."""
    raw = request.get_data()
    if not raw.strip():
        return {}
    if not request.is_json:  # Which also keeps other sites' forms away from a guest's cart.
        raise ShopError("invalid_json", _("Send JSON, with Content-Type: application/json"))
    try:
        return json.loads(raw, parse_float=Decimal, parse_constant=_refuse_constant)
    except (ValueError, ArithmeticError, RecursionError):
        raise ShopError("invalid_json", _("The body is not valid JSON")) from None


def _refuse_constant(name: str) -> None:
    raise ValueError(name)


def _first(messages: Mapping[str, str], fields: list[str]) -> str | None:
    named = (message for field, message in messages.items() if field in fields)
    return next(named, messages.get("*") if fields else None)
