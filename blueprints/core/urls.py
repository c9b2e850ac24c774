import functools
from collections.abc import Callable

from flask import Flask, request
from werkzeug.routing import IntegerConverter, Rule

from shop.core.runtime import config


class IdConverter(IntegerConverter):
    """`<id:order_id>`: a number that fits every database's key."""

    regex = r"[0-9]{1,18}"


class _Rule(Rule):
    """Compiles what `url_for` needs at its first use. For most routes that is never."""

    def _compile_builder(self, append_unknown: bool = True) -> Callable[..., tuple[str, str]]:
        compiled = functools.cache(functools.partial(super()._compile_builder, append_unknown))
        return lambda rule, /, **values: compiled()(rule, **values)


def set_up(app: Flask) -> None:
    app.url_rule_class = _Rule
    app.url_map.converters["id"] = IdConverter


def is_api_request() -> bool:
    return f"{request.path}/".startswith("/api/")


def is_admin_request() -> bool:
    return f"{request.path}/".startswith("/admin/")


def is_switched_off(endpoint: str) -> bool:
    """The marketplace's blueprints are those whose names start with `market_`."""
    return endpoint.startswith("market_") and not config.marketplace


def local_path(address: str | None, fallback: str) -> str:
    """The address if it stays on this site. Every redirect a visitor can name goes through here."""
    if not address or not address.startswith("/") or address.startswith("//"):
        return fallback
    return address if address.isprintable() and "\\" not in address else fallback
