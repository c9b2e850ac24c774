"""Machines share a database, and no folder."""

import io
import shutil
from datetime import timedelta

import pytest
from sqlalchemy import delete, text
from sqlalchemy.exc import OperationalError

from shop.core import clock
from shop.core.database import atomic, db, dialect, rows_changed
from shop.core.runtime import config
from shop.imports import files, importer, keeping, runs
from shop.imports.models import FilePiece
from shop.imports.options import ImportOptions
from shop.imports.turns import turn_at
from shop.operations.backup import back_up
from shop.operations.restore import restore
from tests.support.buying import count
from tests.support.factories import make_staff
from tests.support.importing import offers
from tests.support.mailbox import run_jobs
from tests.support.other_store import other_store
from tests.support.visitors import api_client, data

API = "/api/admin/products/import"
LIST = "Name,Price\nFìlà,500\nBag,5-7\nShirt,900".encode()


@pytest.fixture
def api():
    return api_client(make_staff())


def upload(api):
    return data(api.post(API, data={"file": (io.BytesIO(LIST), "list.csv")}), 201)["id"]


def test_one_machine_takes_the_file_and_another_imports_it(api, tmp_path, monkeypatch):
    monkeypatch.setattr(keeping, "PIECE_BYTES", 13)  # Cuts a letter in two.
    monkeypatch.setattr(runs, "PREVIEW_AT_ONCE_BYTES", 20)
    shutil.rmtree(config.instance_path / "imports", ignore_errors=True)
    import_id, second = upload(api), tmp_path / "second"
    with other_store(second, config.database_url):
        runs.preview(import_id)
    assert data(api.post(f"{API}/{import_id}/start"), 202)["report"]["created"] == 2

    with turn_at("import") as held, other_store(second, config.database_url):
        runs.carry_out(import_id)
        assert (bool(held), offers()) == (True, [])
    with other_store(second, config.database_url):
        runs.carry_out(import_id)
    assert [name for name, *_ in offers()] == ["Fìlà", "Shirt"]
    assert api.get(f"{API}/{import_id}/rejected").text.count("Bag,5-7") == 1
    assert not runs.has_upload(runs.find_import(import_id))
    assert not any((each / "imports").exists() for each in (second, config.instance_path))


def test_an_upload_survives_a_restore_and_is_tidied_away(api, tmp_path, time_machine):
    import_id = upload(api)
    back_up(tmp_path / "store.tar.gz")
    with other_store(tmp_path / "new"):
        restore(tmp_path / "store.tar.gz")
        run = runs.choose_options(runs.find_import(import_id).staff, import_id, ImportOptions())
        assert run.report["created"] == 2
    for days, pieces in ((6, 2), (2, 0)):
        time_machine.move_to(clock.now() + timedelta(days=days))
        runs.tidy()
        assert count(FilePiece) == pieces


def test_files_that_the_first_release_kept_still_open(api):
    run = runs.find_import(upload(api))
    atomic(rows_changed)(delete(FilePiece))
    files.upload_path(run.folder).parent.mkdir(parents=True)
    files.upload_path(run.folder).write_bytes(LIST)
    files.rejected_path(run.folder).write_text("As it was")
    assert api.get(f"{API}/{run.id}/rejected").text == "As it was"
    data(api.post(f"{API}/{run.id}/start"), 202)
    run_jobs()
    assert (len(offers()), runs.has_upload(run)) == (2, False)
    assert "Bag,5-7" in runs.rejected_file(run).read_text()


def test_an_import_that_loses_its_turn_stops_and_can_be_run_again(api, monkeypatch):
    if dialect() == "sqlite":
        pytest.skip("SQLite has no connection to lose")
    holder = {
        "postgresql": "SELECT pid FROM pg_locks JOIN pg_database ON oid = database "
        "WHERE locktype = 'advisory' AND datname = current_database()",
        "mysql": "SELECT is_used_lock(md5(concat(database(), ' import')))",
    }
    end = {"postgresql": "SELECT pg_terminate_backend({}, 30000)", "mysql": "KILL {}"}
    import_id, write_batch = upload(api), importer.write_batch
    api.post(f"{API}/{import_id}/start")

    def lose_the_turn(*batch):
        monkeypatch.setattr(importer, "write_batch", write_batch)
        db.session.execute(text(end[dialect()].format(db.session.scalar(text(holder[dialect()])))))
        return write_batch(*batch)

    monkeypatch.setattr(importer, "VARIANTS_PER_BATCH", 1)
    monkeypatch.setattr(importer, "write_batch", lose_the_turn)
    with pytest.raises(OperationalError):
        runs.carry_out(import_id)
    assert len(offers()) == 1
    runs.carry_out(import_id)
    assert len(offers()) == 2
