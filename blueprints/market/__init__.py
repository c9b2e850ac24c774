"""The marketplace's pages and API, for buyers, sellers and staff."""

from flask import Flask, abort, current_app, request
from werkzeug.exceptions import MethodNotAllowed

from blueprints.core.urls import is_switched_off
from blueprints.core.visitor import current_customer, signed_in_customer
from shop.market.sellers.finding import approved_seller, seller_of
from shop.market.sellers.models import Seller


def init_app(app: Flask) -> None:
    app.before_request_funcs[None].insert(0, _hide_when_off)
    app.add_template_global(current_seller)


def _hide_when_off() -> None:
    if (endpoints := _endpoints_here()) and all(map(is_switched_off, endpoints)):
        abort(404)


def _endpoints_here() -> list[str]:
    """For the wrong method, those of the right ones: a 405 would say that something is there."""
    if isinstance(refusal := request.routing_exception, MethodNotAllowed):
        routes = current_app.url_map.bind("")
        return [routes.match(request.path, method)[0] for method in refusal.valid_methods or ()]
    return [request.endpoint] if request.endpoint else []


def current_seller() -> Seller | None:
    """Whatever the state of their application."""
    customer = current_customer()
    return seller_of(customer) if customer else None


def signed_in_seller() -> Seller:
    return approved_seller(signed_in_customer())
