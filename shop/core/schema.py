"""Bringing a database up to the models, through the migrations.

Alembic takes 8 MiB, so it is imported only when there is something to migrate.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from flask import Flask
from sqlalchemy import Connection, inspect, text
from werkzeug.local import LocalProxy

from shop.core import clock
from shop.core.database import db
from shop.core.runtime import RESOURCES, config

if TYPE_CHECKING:
    from alembic.script import ScriptDirectory

MIGRATIONS = str(RESOURCES / "migrations")


def init_app(app: Flask) -> None:
    def set_up() -> object:
        from flask_migrate import Migrate

        Migrate(app, db, directory=MIGRATIONS)  # Which takes the proxy's place.
        return app.extensions["migrate"]

    app.extensions["migrate"] = LocalProxy(set_up)


def current_revision() -> str | None:
    with db.engine.connect() as connection:
        return revision_seen_by(connection)


def revision_seen_by(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def migrations_due() -> bool:
    revision = current_revision()
    newest = max(Path(MIGRATIONS, "versions").glob("*_*.py"))
    if newest.name.startswith(f"{revision}_"):
        return False
    return revision != _scripts().get_current_head()


def is_known(revision: str) -> bool:
    """False for a revision from a newer release, or from another program."""
    return revision in {each.revision for each in _scripts().walk_revisions()}


def upgrade(revision: str = "head") -> None:
    import flask_migrate

    flask_migrate.upgrade(revision=revision)


def _scripts() -> "ScriptDirectory":
    from alembic.script import ScriptDirectory

    return ScriptDirectory(MIGRATIONS)


def back_up_sqlite() -> Path:
    folder = config.instance_path / "backups"
    folder.mkdir(exist_ok=True)
    path = folder / f"before-upgrade-{clock.now():%Y%m%d-%H%M%S}.db"
    with (
        closing(sqlite3.connect(str(db.engine.url.database))) as source,
        closing(sqlite3.connect(path)) as copy,
    ):
        source.backup(copy)
    return path
