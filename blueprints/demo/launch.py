"""What `oja serve --demo` does before it serves."""

import fcntl
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import click
from flask import Flask

from blueprints.demo import mailbox, people, sample_payments
from blueprints.demo.gateway.server import GatewayServer
from config import Settings
from shop.commands.schema import require_current_schema
from shop.commands.server import Companion
from shop.demo.owner import OWNER_EMAIL, renew_owner
from shop.demo.seed import seed
from shop.demo.terms import COUPON_CODE

NOT_INHERITED = (
    "database_url",
    "redis_url",
    "secret_key",
    "mail_server",
    "mail_default_sender",
    "s3_bucket",
    "fcm_credentials_file",
)


def prepare(
    settings: Settings, create_app: Callable[[Settings], Flask]
) -> tuple[Flask, list[Companion]]:
    _refuse_real_trade(settings)
    folder = settings.instance_path / "demo"
    _claim(folder)
    seeding = folder / "seeding"  # Here from before the first write until after the last.
    if seeding.exists():
        _empty(folder, keep=("lock", seeding.name))
    elif not (folder / "store.db").exists():
        seeding.touch()

    own: dict[str, Any] = settings.model_dump() | dict.fromkeys(NOT_INHERITED, "")
    own["instance_path"], own["sms_provider"] = folder, "folder"
    if "marketplace" not in settings.model_fields_set:
        own["marketplace"] = True
    settings = Settings(_env_file=None, **own)
    gateway = None if settings.paystack_secret_key else _use_practice_gateway(settings)
    app = create_app(settings)
    app.register_blueprint(mailbox.bp)
    app.register_blueprint(people.bp)
    app.jinja_env.globals["banner_template"] = "demo/_banner.html"
    with app.app_context():
        require_current_schema()
        if seeding.exists():
            seed()
            if gateway:
                sample_payments.enter_in(gateway.open_books())
            seeding.unlink()
        _welcome(settings, renew_owner(), gateway)
    return app, [gateway.serve] if gateway else []


def _refuse_real_trade(settings: Settings) -> None:
    key = settings.paystack_secret_key
    if key and not key.startswith("sk_test_"):
        raise click.ClickException(
            "The demo never takes real money. Remove PAYSTACK_SECRET_KEY, or use a test key."
        )
    # Buyers, mailed links and webhooks would otherwise all be sent to the real store.
    if urlsplit(settings.base_url).hostname not in ("localhost", "127.0.0.1", "::1"):
        raise click.ClickException("The demo runs on this machine only. Remove BASE_URL.")


def _claim(folder: Path) -> None:
    """The lock lasts as long as this process, and its children do not inherit it."""
    folder.mkdir(mode=0o700, exist_ok=True)
    lock = os.open(folder / "lock", os.O_CREAT | os.O_WRONLY, 0o600)
    try:
        fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        raise click.ClickException(f"A demo is already running from {folder}.") from None


def _empty(folder: Path, keep: tuple[str, ...]) -> None:
    for path in folder.iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name not in keep:
            path.unlink()


def _use_practice_gateway(settings: Settings) -> GatewayServer:
    webhook_url = f"{settings.base_url}/api/webhooks/paystack"
    gateway = GatewayServer(settings.instance_path, webhook_url)
    settings.paystack_api_url, settings.paystack_secret_key = gateway.url, gateway.secret_key
    settings.paystack_webhook_secret = ""
    return gateway


def _welcome(settings: Settings, password: str, gateway: GatewayServer | None) -> None:
    facts = {
        "Store": settings.base_url,
        "Admin": f"{settings.base_url}/admin",
        "Email": OWNER_EMAIL,
        "Password": password,
        "Mailbox": f"{settings.base_url}/demo/mail",
        "People": f"{settings.base_url}/demo/people",
        "Coupon": COUPON_CODE,
        "Payments": f"practice gateway at {gateway.url}" if gateway else "Paystack, in test mode",
        "Data": settings.instance_path,
    }
    click.echo("Oja demo: a sample store. No money moves and no mail or text is sent.")
    for label, value in facts.items():
        click.echo(f"  {label + ':':<10}{value}")
