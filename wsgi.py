"""Puts the parts together: `create_app()` and the `oja` command.

A feature joins by being there. Any module under `blueprints/` may define `bp` and
`init_app(app)`, and any under `shop/commands/` may define `command`.
"""

import importlib
import pkgutil
from collections.abc import Iterator
from types import ModuleType
from typing import cast

import click
from flask import Flask
from flask_mail import Mail
from pydantic import ValidationError
from sqlalchemy.exc import OperationalError

from blueprints import core as http
from blueprints.operations import logs
from config import Settings
from shop.commands import server
from shop.commands.schema import require_current_schema
from shop.core import database, schema
from shop.core.errors import ShopError
from shop.core.queue import Queue, load_huey
from shop.core.runtime import RESOURCES

LOOPBACK = ("127.0.0.1", "localhost", "::1")
# These look after the schema themselves, or are needed most when it is not current.
ANY_SCHEMA = ("db", "doctor", "backup", "restore")


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings()
    app = Flask(
        "oja",
        root_path=str(RESOURCES),
        instance_path=str(settings.instance_path),
        static_folder=None,
    )
    app.extensions["settings"] = settings
    # Nothing here is async, and Flask would ask that of some twenty hooks in every request.
    app.ensure_sync = lambda func: func  # type: ignore[method-assign]
    database.init_app(app, settings.database_url)
    schema.init_app(app)
    Queue(app, settings)
    Mail(app)
    http.set_up(app, settings)
    list(_modules("shop"))  # Importing a module declares its tables and jobs.
    for module in _modules("blueprints"):
        if hasattr(module, "init_app"):
            module.init_app(app)
        if hasattr(module, "bp"):
            app.register_blueprint(module.bp)
    return app


def _modules(package: str) -> Iterator[ModuleType]:
    """Every module in the package, apart from the demo's."""
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if found.name != "demo":
            name = f"{package}.{found.name}"
            yield importlib.import_module(name)
            if found.ispkg:
                yield from _modules(name)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, "db"])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name != "db":
            return super().get_command(ctx, cmd_name)
        from flask_migrate.cli import db  # Only now, so that the server goes without Alembic.

        return cast(click.Command, db)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except ShopError as error:
            problems = [f"{name}: {problem}" for name, problem in error.fields.items()]
            raise click.ClickException("\n".join(problems) or error.detail) from None
        except OperationalError as error:
            problem = f"The database failed: {error.orig}\n`oja doctor` may say how to mend it."
            raise click.ClickException(problem) from None


@click.group(cls=_Commands)
@click.version_option(package_name="oja")
@click.pass_context
def cli(context: click.Context) -> None:
    """Run and look after an Oja store."""
    context.obj = settings = _read_settings()
    logs.write_to_stderr(settings)
    if context.invoked_subcommand != "serve":
        context.with_resource(create_app(settings).app_context())
        if context.invoked_subcommand not in ANY_SCHEMA:
            require_current_schema()


@cli.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, show_default=True, type=click.IntRange(1, 65535))
@click.option("--workers", default=2, show_default=True, type=click.IntRange(1))
@click.option("--demo", is_flag=True, help="A sample store with a practice gateway.")
@click.option("--no-worker", is_flag=True, help="Leave background jobs to `oja worker`.")
@click.pass_obj
def serve(
    settings: Settings, host: str, port: int, workers: int, demo: bool, no_worker: bool
) -> None:
    """Serve the store, and run its background jobs."""
    if "base_url" not in settings.model_fields_set:
        settings.base_url = f"http://localhost:{port}"
    load_huey(settings)
    companions: list[server.Companion] = []
    if demo:
        if host not in LOOPBACK:
            raise click.UsageError("The demo listens on this machine only. Leave out --host.")
        from blueprints.demo.launch import prepare

        settings.s3_bucket = ""  # Sample pictures stay out of the real store's bucket.
        app, companions = prepare(settings, create_app)
    else:
        app = create_app(settings)
        with app.app_context():
            require_current_schema()
        click.echo(f"Store: {settings.base_url}\nAdmin: {settings.base_url}/admin")
    if not no_worker:
        companions.append(app.extensions["queue"].work)
    server.serve(app, host, port, workers, companions)


def _read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = [f"{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors()]
        raise click.ClickException("Check these settings.\n" + "\n".join(problems)) from None


for _module in _modules("shop.commands"):
    if hasattr(_module, "command"):
        cli.add_command(_module.command)

if __name__ == "__main__":
    cli()
