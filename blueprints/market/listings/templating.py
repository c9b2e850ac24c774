"""What any template may use to show a listing."""

from flask import Flask

from shop.market.conditions import CONDITION_NAMES
from shop.market.listings.steps import steps_for
from shop.market.listings.wording import STATUS_NAMES, TYPE_NAMES
from shop.market.places.atlas import atlas
from shop.market.settings import MarketSettings


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(
        atlas=atlas,
        listing_steps=steps_for,
        listings_are_reviewed=lambda: not MarketSettings.load().approve_listings_at_once,
        condition_names=CONDITION_NAMES,
        listing_status_names=STATUS_NAMES,
        listing_type_names=TYPE_NAMES,
    )
