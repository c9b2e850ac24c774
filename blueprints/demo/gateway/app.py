"""The gateway as a WSGI application."""

from collections.abc import Callable
from typing import Any

from flask import Flask, request

from blueprints.demo.gateway import api, pages, subaccounts
from blueprints.demo.gateway.books import Books
from shop.core.runtime import RESOURCES


def create_gateway(books: Books, secret_key: str) -> Flask:
    app = Flask(
        "practice_gateway",
        root_path=str(RESOURCES),
        template_folder="templates/demo/gateway",
        static_folder="static/demo/gateway",
        static_url_path="/static",
    )
    app.config.update(MERCHANT_KEY=secret_key, MAX_CONTENT_LENGTH=1024 * 1024)
    app.extensions["books"] = books
    app.register_blueprint(api.bp)
    app.register_blueprint(pages.bp)
    app.register_blueprint(subaccounts.bp)
    for endpoint, view in app.view_functions.items():
        app.view_functions[endpoint] = _holding_lock(books, view)
    return app


def _holding_lock(books: Books, view: Callable[..., Any]) -> Callable[..., Any]:
    """So that no reply shows a change half made."""

    def locked_view(**arguments: object) -> Any:
        request.get_data()  # A slow sender must not keep the others waiting.
        with books.lock:
            return view(**arguments)

    return locked_view
