"""The files that both the pages and the API hand out."""

import tempfile
from collections.abc import Callable
from functools import partial
from typing import IO

from flask import Response, send_file

from shop.core.store import today
from shop.imports import runs
from shop.imports.export import ExportFormat, export_catalogue
from shop.staff.models import Staff

MEDIA_TYPES = {
    ExportFormat.CSV: "text/csv",
    ExportFormat.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def catalogue_download(staff: Staff, kind: ExportFormat) -> Response:
    write = partial(export_catalogue, staff, kind)
    return _download(write, f"products-{today()}.{kind}", MEDIA_TYPES[kind])


def rejected_download(import_id: int) -> Response:
    write = partial(runs.write_rejected_rows, runs.find_import(import_id))
    return _download(write, f"rejected-rows-{import_id}.csv", "text/csv")


def _download(write: Callable[[IO[bytes]], object], name: str, media_type: str) -> Response:
    """Written whole first: a download that broke off would look like a smaller catalogue."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it.
    try:
        write(file)
    except BaseException:
        file.close()
        raise
    size = file.tell()
    file.seek(0)
    response = send_file(file, media_type, as_attachment=True, download_name=name)
    response.content_length = size
    response.headers["Cache-Control"] = "private, no-store"
    return response
