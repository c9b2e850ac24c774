"""An import's upload and rejected rows, kept in the database so that every machine has them."""

import base64
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO

from sqlalchemy import delete, func, insert, select

from shop.core.database import atomic, db, end_reading, rows_changed
from shop.imports import files
from shop.imports.models import FileKind, FilePiece, ImportRun

PIECE_BYTES = 2**19  # Well within what MySQL takes in one statement.


@contextmanager
def packed(content: IO[bytes]) -> Iterator[IO[bytes]]:
    """A line for each piece. Compressing is slow, so it is done before `keep` takes any lock."""
    content.seek(0)
    with tempfile.TemporaryFile() as lines:
        while piece := content.read(PIECE_BYTES):
            lines.write(b"%d %s\n" % (len(piece), base64.b64encode(zlib.compress(piece, 1))))
        yield lines


@atomic
def keep(run: ImportRun, kind: FileKind, lines: IO[bytes]) -> None:
    """In place of any it had. `lines` are from `packed`."""
    forget(run, kind)
    lines.seek(0)
    for line in lines:
        size, content = line.decode().split()
        piece = {"import_id": run.id, "kind": kind, "size": int(size), "content": content}
        db.session.execute(insert(FilePiece), piece)


@atomic
def forget(run: ImportRun, kind: FileKind) -> None:
    rows_changed(delete(FilePiece).filter_by(import_id=run.id, kind=kind))


@atomic
def forget_idle(since: datetime) -> None:
    idle = select(ImportRun.id).where(ImportRun.updated_at < since)
    rows_changed(delete(FilePiece).where(FilePiece.import_id.in_(idle)))


def size_of(run: ImportRun, kind: FileKind) -> int:
    """Zero if it is not kept."""
    size = db.session.scalar(
        select(func.sum(FilePiece.size)).filter_by(import_id=run.id, kind=kind)
    )
    path = _on_this_machine(run, kind)
    return int(size or (path.stat().st_size if path.exists() else 0))


def copy_out(run: ImportRun, kind: FileKind, target: IO[bytes]) -> None:
    """One statement reads it all, so a file that is replaced meanwhile still comes out whole."""
    path = _on_this_machine(run, kind)
    pieces = select(FilePiece.content).filter_by(import_id=run.id, kind=kind).order_by(FilePiece.id)
    for content in db.session.scalars(pieces.execution_options(yield_per=4)):
        target.write(zlib.decompress(base64.b64decode(content)))
    end_reading()
    if not target.tell() and path.exists():
        with path.open("rb") as file:
            shutil.copyfileobj(file, target)
    target.flush()


def _on_this_machine(run: ImportRun, kind: FileKind) -> Path:
    """Where the first release kept it."""
    return (files.upload_path if kind is FileKind.UPLOAD else files.rejected_path)(run.folder)
