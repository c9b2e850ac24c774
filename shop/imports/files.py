"""Imports' files in the instance folder: the first release's, and the command's rejected rows."""

import secrets
import shutil
from pathlib import Path

from shop.core.runtime import config
from shop.imports.turns import turn_at as turn_at


def new_folder() -> str:
    """Only a name, until something is written there."""
    return secrets.token_hex(16)


def remove_folder(folder: str) -> None:
    shutil.rmtree(_root() / folder, ignore_errors=True)


def upload_path(folder: str) -> Path:
    return _root() / folder / "upload"


def rejected_path(folder: str) -> Path:
    return _root() / folder / "rejected.csv"


def _root() -> Path:
    return config.instance_path / "imports"
