"""One archive of a running store's data and pictures."""

import tempfile
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from shop.core import clock, schema
from shop.core.errors import ShopError
from shop.core.tokens import keyed_digest
from shop.media import storage
from shop.operations import archive, tables
from shop.operations.archive import Manifest, TableEntry


@dataclass(frozen=True)
class Contents:
    manifest: Manifest
    files: int


def key_fingerprint() -> str:
    """SECRET_KEY is never in an archive. This tells whether it is the same one."""
    return keyed_digest("backup")[:16]


def back_up(path: Path) -> Contents:
    _refuse_to_replace_other_files(path)
    # Rows wait beside the archive, since /tmp is often held in memory.
    with (
        tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as scratch,
        archive.writing(path) as writer,
    ):
        manifest = _copy_tables(Path(scratch))
        writer.add(archive.MANIFEST, BytesIO(manifest.model_dump_json(indent=1).encode()))
        for table in manifest.tables:
            with Path(scratch, table).open("rb") as rows:
                writer.add(f"{archive.TABLES}{table}.jsonl", rows)
        # A picture is stored before any row names it, so listing them now misses none.
        files = 0
        for name in storage.names():
            if (content := storage.read(name)) is not None:
                writer.add(archive.MEDIA + name, BytesIO(content))
                files += 1
    return Contents(manifest, files)


def _refuse_to_replace_other_files(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(2) in (archive.GZIP_MAGIC, b""):
                return
    if path.exists():
        raise ShopError("not_a_backup", f"{path} exists and is not a backup. Choose another name.")


def _copy_tables(folder: Path) -> Manifest:
    entries = {}
    with tables.snapshot() as connection:
        started = clock.now()
        revision = schema.revision_seen_by(connection)
        if revision is None:
            problem = "There is no store here to back up. Check INSTANCE_PATH and DATABASE_URL."
            raise ShopError("no_store", problem)
        for name, table in tables.reflect(connection).items():
            count = 0
            with (folder / name).open("wb") as file:
                for row in tables.encoded_rows(connection, table):
                    file.write(row)
                    count += 1
            entries[name] = TableEntry(
                columns=tables.stored_columns(table),
                rows=count,
                last_id=tables.last_id(connection, table),
            )
    return Manifest(
        created_at=started, revision=revision, key_fingerprint=key_fingerprint(), tables=entries
    )
