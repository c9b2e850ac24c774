import re

import click
import pytest
from pydantic import ValidationError

import wsgi
from config import Settings
from shop.core.runtime import RESOURCES

MANUAL = (RESOURCES / "docs/configuration.md").read_text()


def test_the_manual_lists_exactly_the_settings_there_are():
    first_cells = " ".join(re.findall(r"^\| (`[A-Z].*?) \|", MANUAL, re.MULTILINE))
    assert set(re.findall(r"`(\w+)`", first_cells)) == set(map(str.upper, Settings.model_fields))


def test_the_manual_lists_every_command():
    names = [
        f"{name} {part}".strip()
        for name, command in wsgi.cli.commands.items()
        for part in (command.commands if isinstance(command, click.Group) else [""])
    ]
    assert [name for name in [*names, "db"] if f"| `oja {name}" not in MANUAL] == []


def test_the_example_settings_are_valid(tmp_path):
    example = RESOURCES / ".env.example"
    named = set(re.findall(r"^#?(\w+)=", example.read_text().lower(), re.MULTILINE))
    assert named <= set(Settings.model_fields)
    settings = Settings(_env_file=example, instance_path=tmp_path)
    assert (settings.https, settings.trusted_proxies, settings.log_format) == (True, 1, "json")


@pytest.mark.parametrize("name", ["database_url", "redis_url", "log_format"])
def test_a_bad_setting_is_named_and_its_value_is_not(name, tmp_path):
    with pytest.raises(ValidationError, match=name) as raised:
        Settings(_env_file=None, instance_path=tmp_path, **{name: "oja:hunter2@host/oja"})
    assert "hunter2" not in str(raised.value)
