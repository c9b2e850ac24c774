"""What every template can use."""

import functools
from collections.abc import Mapping
from datetime import date, datetime
from urllib.parse import quote, urlencode

from flask import Flask, request
from jinja2 import pass_eval_context
from jinja2.nodes import EvalContext
from markupsafe import Markup
from werkzeug.local import LocalProxy

from blueprints.core import visitor
from shop.core.dates import format_day, format_moment
from shop.core.i18n import LANGUAGES, current_language
from shop.core.money import format_money
from shop.core.runtime import config, store_link
from shop.core.store import Store
from shop.shipping.places import local_name


def set_up(app: Flask) -> None:
    # Jinja gives each template a ChainMap of the globals, which every include and import copies
    # key by key. No template here has globals of its own.
    app.jinja_env.make_globals = lambda _own: app.jinja_env.globals  # type: ignore[method-assign,assignment]
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters["memoised"] = functools.lru_cache(256)
    app.jinja_env.filters.update(money=money, day=day, moment=moment, country=local_name)
    app.jinja_env.globals.update(
        _=_translate,
        ngettext=_translate_count,
        current_language=current_language,
        languages=LANGUAGES.values(),
        store=LocalProxy(Store.load),
        marketplace=LocalProxy(lambda: config.marketplace),
        current_customer=visitor.current_customer,
        current_staff=visitor.current_staff,
        store_link=store_link,
        url_with=url_with,
        request=request,  # As a global, so that imported macros see it too.
    )


@pass_eval_context
def _translate(context: EvalContext, text: str, /, **values: object) -> str:
    language = current_language()
    return _fill(context, language.texts.gettext(text), language.set_apart(values))


@pass_eval_context
def _translate_count(
    context: EvalContext, singular: str, plural: str, count: int, /, **values: object
) -> str:
    language = current_language()
    translated = language.texts.ngettext(singular, plural, count)
    return _fill(context, translated, language.set_apart({"num": count} | values))


def _fill(context: EvalContext, text: str, values: Mapping[str, object]) -> str:
    """The text is ours, and may hold markup. The values are escaped."""
    if not context.autoescape:
        return text % values
    return Markup(text) % values if values else _plain_markup(text)  # noqa: S704


@functools.lru_cache(4096)
def _plain_markup(text: str) -> Markup:
    return Markup(text) % {}  # noqa: S704


def money(amount: int, currency: str | None = None) -> str:
    return format_money(amount, currency or Store.load().currency)


def day(when: date) -> str:
    return _in_reading_order(format_day(when))


def moment(when: datetime) -> str:
    return _in_reading_order(format_moment(when))


def _in_reading_order(text: str) -> str:
    """Or, after "ORD-001 · ", the day's number would side with the Latin and leave its month."""
    return "\N{RIGHT-TO-LEFT MARK}" + text if current_language().direction == "rtl" else text


def url_with(**changes: object) -> str:
    """This page's address with other query values. None drops one, and paging starts again."""
    values = request.args.to_dict() | {"page": None} | changes
    query = urlencode({name: value for name, value in values.items() if value not in (None, "")})
    return quote(request.path) + (f"?{query}" if query else "")
