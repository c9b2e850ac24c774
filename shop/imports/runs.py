"""An import's life: uploaded, previewed, confirmed, and carried out in the background."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from typing import IO

from sqlalchemy import select, update
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import defer

from shop.core import clock
from shop.core.database import atomic, db, end_reading, locked, rows_changed
from shop.core.errors import Conflict, NotFound, ShopError
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.core.paging import Page, Paging, paginate
from shop.core.spreadsheets import csv_chunks
from shop.imports import files, keeping
from shop.imports.importer import Progress, import_sheet
from shop.imports.limits import MAX_FILE_BYTES, check_size
from shop.imports.models import FileKind, ImportRun, ImportStatus
from shop.imports.options import ImportOptions
from shop.imports.reports import Layout, Report, rejected_rows
from shop.imports.sheets import Sheet, open_sheet
from shop.imports.text import clean, excerpt
from shop.imports.turns import Turn, turn_at
from shop.imports.writing import Origin
from shop.staff.audit import audit
from shop.staff.models import Staff

log = logging.getLogger(__name__)

PREVIEW_AT_ONCE_BYTES = 200_000  # A larger file is previewed by the worker.
WAIT_FOR_TURN = timedelta(seconds=5)
KEEP_FILES = timedelta(days=7)


def list_imports(paging: Paging) -> Page[ImportRun]:
    query = select(ImportRun).options(defer(ImportRun.layout)).order_by(ImportRun.id.desc())
    return paginate(query, paging)


def find_import(import_id: int) -> ImportRun:
    if run := db.session.get(ImportRun, import_id):
        return run
    raise NotFound("import_not_found", _("Import not found"))


def has_upload(run: ImportRun) -> bool:
    return bool(keeping.size_of(run, FileKind.UPLOAD))


def has_rejected_file(run: ImportRun) -> bool:
    return bool(run.report.get("rejected") and keeping.size_of(run, FileKind.REJECTED))


def write_rejected_rows(run: ImportRun, target: IO[bytes]) -> None:
    if not has_rejected_file(run):
        raise NotFound("no_rejected_rows", _("This import has no file of rejected rows"))
    keeping.copy_out(run, FileKind.REJECTED, target)


def rejected_file(run: ImportRun) -> Path:
    """A copy on this machine, for the command line."""
    path, rows = files.rejected_path(run.folder), BytesIO()
    write_rejected_rows(run, rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(rows.getvalue())
    return path


def upload_file(staff: Staff, filename: str, stream: IO[bytes]) -> ImportRun:
    """Keep the file and preview it. The catalogue stays as it is until `start_import`."""
    with tempfile.TemporaryFile() as upload:
        while upload.tell() <= MAX_FILE_BYTES and (chunk := stream.read(2**20)):
            upload.write(chunk)
        check_size(upload.tell())
        with keeping.packed(upload) as lines:
            import_id = _record_upload(staff, filename, lines)
    return _previewed(import_id)


def choose_options(staff: Staff, import_id: int, options: ImportOptions) -> ImportRun:
    """Preview the file again, read as the merchant says."""
    _record_options(staff, import_id, options)
    return _previewed(import_id)


@atomic
def start_import(staff: Staff, import_id: int) -> ImportRun:
    run = _locked_run(import_id, ImportStatus.READY)
    run.status, run.percent, run.staff_id = ImportStatus.IMPORTING, 0, staff.id
    audit(staff, "import.started", run.id, run.filename, after=run.options)
    enqueue(carry_out, {"import_id": run.id})
    return run


def import_now(
    path: Path, options: ImportOptions, progress: Progress
) -> tuple[int, Layout, Report]:
    """For the command line, which waits for the result."""
    with turn_at("import") as turn, open_sheet(path, options) as sheet:
        if not turn:
            raise Conflict("import_running", _("Another import is running. Try again after it."))
        import_id = _record_command(path.name, options)
        try:
            return import_id, Layout.of(sheet), _import(import_id, sheet, turn, progress)
        except BaseException as error:
            db.session.rollback()
            _fail(import_id, error)
            raise


@job("imports.preview", lease=timedelta(minutes=10))
def preview(import_id: int) -> None:
    run = find_import(import_id)
    if run.status is not ImportStatus.CHECKING:
        return
    try:
        with _uploaded_sheet(run) as sheet:
            _save(import_id, layout=Layout.of(sheet).model_dump(mode="json"))
            report = import_sheet(sheet, None, _progress_of(import_id))
            _finish(import_id, ImportStatus.READY, sheet, report)
    except Exception as error:
        _fail_or_retry(import_id, error)


@job("imports.run")
def carry_out(import_id: int) -> None:
    """Two imports at once could each create the same product, so they take turns."""
    with turn_at("import") as turn:
        run = find_import(import_id)
        if run.status is not ImportStatus.IMPORTING:
            return
        # The turn may be this very import's, gone past its lease. Then this keeps watch over it.
        if not turn:
            _try_later(import_id)
            return
        try:
            with _uploaded_sheet(run) as sheet:
                _import(import_id, sheet, turn, lambda _percent: None)
        except Exception as error:
            _fail_or_retry(import_id, error)


@job("imports.tidy", every=timedelta(hours=1))
def tidy() -> None:
    """Uploads hold cost prices, and need not stay. A command that was killed never reported."""
    now = clock.now()
    idle = select(ImportRun).options(defer(ImportRun.layout), defer(ImportRun.report))
    idle = idle.where(ImportRun.updated_at.between(now - 10 * KEEP_FILES, now - timedelta(hours=1)))
    killed = []
    for run in db.session.scalars(idle).all():
        if run.status is ImportStatus.IMPORTING and not has_upload(run):
            killed.append(run.id)
        if run.updated_at < now - KEEP_FILES:
            files.remove_folder(run.folder)
    keeping.forget_idle(now - KEEP_FILES)
    for import_id in killed:
        _fail(import_id)


@contextmanager
def _uploaded_sheet(run: ImportRun) -> Iterator[Sheet]:
    _require_upload(run)
    options = ImportOptions.parse(run.options)
    with tempfile.NamedTemporaryFile(prefix="oja-upload-") as copy:
        keeping.copy_out(run, FileKind.UPLOAD, copy)
        with open_sheet(Path(copy.name), options) as sheet:
            yield sheet


def _import(import_id: int, sheet: Sheet, turn: Turn, progress: Progress) -> Report:
    run = find_import(import_id)
    origin, record = Origin(run.id, run.filename, run.staff_id), _progress_of(import_id)

    def between_batches(percent: int) -> None:
        turn.confirm()
        record(percent)
        progress(percent)

    report = import_sheet(sheet, origin, between_batches)
    _finish(import_id, ImportStatus.DONE, sheet, report)
    return report


def _progress_of(import_id: int) -> Progress:
    saved = {0, 100}

    def record(percent: int) -> None:
        if percent not in saved:
            saved.add(percent)
            _save(import_id, percent=percent)

    return record


def _finish(import_id: int, status: ImportStatus, sheet: Sheet, report: Report) -> None:
    folder = find_import(import_id).folder
    end_reading()
    with tempfile.TemporaryFile() as rejected:
        if report.rejected:
            rejected.writelines(map(str.encode, csv_chunks(rejected_rows(sheet, report))))
        with keeping.packed(rejected) as lines:
            _record_result(import_id, status, Layout.of(sheet), report, lines)
    if status is ImportStatus.DONE:
        files.upload_path(folder).unlink(missing_ok=True)


def _fail_or_retry(import_id: int, error: Exception) -> None:
    if isinstance(error, OperationalError):
        raise error  # The job is run again once the database is back.
    if not isinstance(error, ShopError):
        log.error("Import %d failed", import_id, exc_info=error)
    db.session.rollback()
    _fail(import_id, error)


def _fail(import_id: int, error: BaseException | None = None) -> None:
    stopped = _(
        "The import stopped part way. No product is half saved, so it is safe to run again."
    )
    problem = error.detail if isinstance(error, ShopError) else stopped
    _save(import_id, status=ImportStatus.FAILED, problem=problem, report={})


def _previewed(import_id: int) -> ImportRun:
    if _is_small(find_import(import_id)):
        preview(import_id)
    return find_import(import_id)


def _is_small(run: ImportRun) -> bool:
    return keeping.size_of(run, FileKind.UPLOAD) <= PREVIEW_AT_ONCE_BYTES


def _queue_preview(run: ImportRun) -> None:
    """For a small file, only in case the request that previews it dies."""
    enqueue(preview, {"import_id": run.id}, delay=timedelta(minutes=4 if _is_small(run) else 0))


def _locked_run(import_id: int, *allowed: ImportStatus) -> ImportRun:
    run = db.session.scalar(locked(select(ImportRun).filter_by(id=import_id))) or find_import(
        import_id
    )
    if run.status not in allowed:
        problem = {
            ImportStatus.CHECKING: _("The file is still being checked"),
            ImportStatus.FAILED: _("The file could not be read"),
        }
        raise Conflict(
            "import_not_ready", problem.get(run.status, _("This import has already started"))
        )
    _require_upload(run)
    return run


def _require_upload(run: ImportRun) -> None:
    if not has_upload(run):
        raise Conflict("upload_gone", _("The file is no longer kept. Upload it again."))


def _new_run(filename: str, status: ImportStatus, options: ImportOptions) -> ImportRun:
    name = excerpt(clean(filename.replace("\\", "/").rpartition("/")[2]), 200) or _("Unnamed file")
    run = ImportRun(
        filename=name,
        folder=files.new_folder(),
        status=status,
        options=options.model_dump(mode="json"),
    )
    db.session.add(run)
    db.session.flush()
    return run


@atomic
def _record_upload(staff: Staff, filename: str, lines: IO[bytes]) -> int:
    run = _new_run(filename, ImportStatus.CHECKING, ImportOptions())
    keeping.keep(run, FileKind.UPLOAD, lines)
    run.staff_id = staff.id
    audit(staff, "import.uploaded", run.id, run.filename)
    _queue_preview(run)
    return run.id


@atomic
def _record_command(filename: str, options: ImportOptions) -> int:
    run = _new_run(filename, ImportStatus.IMPORTING, options)
    audit(None, "import.started", run.id, run.filename, after=run.options)
    return run.id


@atomic
def _record_options(staff: Staff, import_id: int, options: ImportOptions) -> None:
    run = _locked_run(import_id, ImportStatus.READY, ImportStatus.FAILED)
    before, run.options = run.options, options.model_dump(mode="json")
    run.status, run.percent, run.problem, run.report = ImportStatus.CHECKING, 0, "", {}
    audit(staff, "import.updated", run.id, run.filename, before=before, after=run.options)
    _queue_preview(run)


@atomic
def _record_result(
    import_id: int, status: ImportStatus, layout: Layout, report: Report, rejected: IO[bytes]
) -> None:
    run = db.session.scalars(locked(select(ImportRun).filter_by(id=import_id))).one()
    if status is ImportStatus.READY and run.status is not ImportStatus.CHECKING:
        return  # A preview that outlasted its lease, and has been done again since.
    run.status, run.percent = status, 100
    run.layout = layout.model_dump(mode="json")
    run.report = report.shortened().model_dump(mode="json")
    keeping.keep(run, FileKind.REJECTED, rejected)
    if status is ImportStatus.DONE:
        keeping.forget(run, FileKind.UPLOAD)
        counts = report.model_dump(include={"created", "updated", "rejected"})
        audit(run.staff, "import.finished", run.id, run.filename, after=counts)


@atomic
def _try_later(import_id: int) -> None:
    enqueue(carry_out, {"import_id": import_id}, delay=WAIT_FOR_TURN)


@atomic
def _save(import_id: int, **values: object) -> None:
    rows_changed(update(ImportRun).filter_by(id=import_id).values(values))
