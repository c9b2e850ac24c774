"""What the templates for requests can use."""

from flask import Flask

from shop.market.names import public_name
from shop.market.places.atlas import atlas


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(place_names=place_names, public_name=public_name)


def place_names(level: str) -> list[str]:
    """To suggest, so that buyers and sellers spell a place alike."""
    return sorted({each.name for each in atlas().places if each.is_offered and each.level == level})
