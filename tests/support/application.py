"""The application under test. Tests run in its context, and each starts with empty tables."""

import contextvars
import os
import shutil
from contextlib import contextmanager

import pytest
from flask import g, has_app_context
from flask.testing import FlaskClient
from itsdangerous import URLSafeTimedSerializer
from sqlalchemy import event

from blueprints.core.urls import is_switched_off
from config import Settings
from shop.core import schema
from shop.core.database import db
from shop.notifications.mail import mail_folder
from tests.support.databases import empty_tables, throwaway_database
from wsgi import create_app


def refresh():
    """Forget what the test has read, so that it sees what a request or a server has written."""
    db.session.rollback()
    g.pop("stored_settings", None)


def served_rules(app):
    """Every route, less the marketplace's while it is off."""
    with app.app_context():
        return [rule for rule in app.url_map.iter_rules() if not is_switched_off(rule.endpoint)]


class Client(FlaskClient):
    """Each request has a context of its own, as in production. Nothing leaks through `g`."""

    def open(self, *args, **kwargs):
        kwargs.setdefault("buffered", True)
        response = contextvars.Context().run(super().open, *args, **kwargs)
        if has_app_context():
            refresh()
        return response

    def submit(self, path, data=None, **kwargs):
        """Post a form, with the CSRF token a page would have carried."""
        return self.post(path, data={"csrf_token": self.csrf_token()} | (data or {}), **kwargs)

    def csrf_token(self):
        with self.session_transaction() as session:
            secret = session.setdefault("csrf_token", os.urandom(20).hex())
        signer = URLSafeTimedSerializer(self.application.secret_key, salt="wtf-csrf-token")
        return signer.dumps(secret)


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    for name in Settings.model_fields:  # A developer's own settings must not reach the tests.
        os.environ.pop(name.upper(), None)
    folder = tmp_path_factory.mktemp("instance")
    with throwaway_database(folder) as url:
        settings = Settings(
            _env_file=None,
            instance_path=folder,
            database_url=url,
            marketplace=os.environ.get("TEST_MARKETPLACE", "true"),
            ratelimit_enabled=False,
            sms_provider="folder",
            paystack_api_url="http://127.0.0.1:9",  # Never the real one, even by mistake.
        )
        app = create_app(settings)
        app.testing = True
        app.test_client_class = Client
        with app.app_context():
            schema.upgrade()
        yield app
        with app.app_context():
            db.engine.dispose()


@pytest.fixture(autouse=True)
def _push_request_context(app):
    """In place of pytest-flask's, whose one request context would sign every client in at once."""
    with app.app_context():
        empty_tables()
        shutil.rmtree(mail_folder(), ignore_errors=True)
        yield


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def configure(app, monkeypatch):
    """Change settings for this test: `configure(stock_hold_seconds=60)`."""

    def change(**values):
        for name, value in values.items():
            monkeypatch.setattr(app.extensions["settings"], name, value)

    return change


@contextmanager
def recorded_sql():
    statements = []

    def record(_connection, _cursor, statement, *_):
        statements.append(statement)

    event.listen(db.engine, "before_cursor_execute", record)
    try:
        yield statements
    finally:
        event.remove(db.engine, "before_cursor_execute", record)
