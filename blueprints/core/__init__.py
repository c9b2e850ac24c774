"""What every feature's routes stand on."""

from flask import Flask

from config import Settings


def set_up(app: Flask, settings: Settings) -> None:
    from blueprints.core import (
        assets,
        errors,
        language,
        limits,
        security,
        templating,
        urls,
        visitor,
    )

    urls.set_up(app)
    assets.set_up(app)
    limits.set_up(app, settings)
    visitor.set_up(app)
    language.set_up(app)
    security.set_up(app, settings)
    templating.set_up(app)
    errors.set_up(app)
