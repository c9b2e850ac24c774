import contextvars
import gzip
import io
import json
import shutil
import stat
import tarfile
from datetime import date

import pytest
from sqlalchemy import delete, inspect, select

from shop.catalog.models import Category
from shop.core import schema
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import ShopError
from shop.core.outbox import enqueue_scheduled
from shop.core.runtime import config
from shop.core.store import Store
from shop.market.places.models import Location
from shop.media import storage
from shop.media.images import store_image
from shop.operations import archive, tables
from shop.operations.backup import back_up
from shop.operations.restore import restore
from shop.payments.books import discrepancies
from shop.pricing.models import Coupon
from tests.support.buying import Buyer
from tests.support.databases import empty_tables, throwaway_database
from tests.support.factories import (
    change,
    make_category,
    make_coupon,
    make_customer,
    make_product,
    make_staff,
    saved,
)
from tests.support.other_store import other_store
from tests.support.photos import photo
from tests.support.visitors import data

AWKWARD = 'Àdìrẹ 🧵 "O\'Neil" \\ 100% :x\n\u2028'


@pytest.fixture(autouse=True)
def _no_pictures():
    shutil.rmtree(storage.media_folder(), ignore_errors=True)


def everything():
    """Read through the models, and so not in the way a backup reads."""
    db.session.rollback()
    rows = {
        table.name: db.session.execute(select(table).order_by(*table.primary_key)).all()
        for table in db.metadata.tables.values()
    }
    db.session.rollback()
    return rows | {"pictures": {name: storage.read(name) for name in storage.names()}}


def search(app, words):
    found = data(app.test_client().get("/api/products", query_string={"search": words}))
    return [product["name"] for product in found["products"]]


def trade(gateway):
    """Returns the id of the last coupon, which has been deleted."""
    Store.change(tagline=AWKWARD)
    make_staff(name=AWKWARD)
    child, parent = make_category("Wax"), make_category("Fabric")
    change(child, parent_id=parent.id)  # A row that refers to a later one.
    make_coupon(ends_on=date(2099, 6, 30))
    product = make_product("Àdìrẹ Shirt", category_id=child.id)
    Buyer(make_customer()).add(product, 2).use_coupon("SAVE").pay(gateway)
    saved(Location(name="Lagos", latitude=6.524379312345, longitude=3.0))
    store_image(photo())
    deleted = make_coupon("GONE").id
    atomic(rows_changed)(delete(Coupon).filter_by(id=deleted))
    return deleted


def test_a_store_moves_to_sqlite_to_the_test_database_and_back(gateway, oja, tmp_path):
    deleted_id = trade(gateway)
    original, file = everything(), tmp_path / "store.tar.gz"
    assert len(original["pictures"]) == 4
    assert oja("backup", file).exit_code == 0
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    with throwaway_database(tmp_path) as url:
        for name, database in (("first", ""), ("second", url), ("third", "")):
            with other_store(tmp_path / name, database) as app:
                restore(file)
                assert everything() == original
                back_up(file)
                assert list(discrepancies()) == []
                assert make_coupon("NEXT").id == deleted_id + 1
                make_product("Adire Cap")
                assert sorted(search(app, "adire")) == ["Adire Cap", "Àdìrẹ Shirt"]


def test_the_commands_restore_over_housekeeping_and_warn_of_another_key(
    gateway, oja, configure, tmp_path
):
    trade(gateway)
    original, file = everything(), tmp_path / "store.tar.gz"
    assert "4 picture files" in oja("backup", file).output
    assert config.secret_key.encode() not in gzip.decompress(file.read_bytes())
    refused = oja("restore", file)
    assert (refused.exit_code, "not empty" in refused.output) == (1, True)
    assert everything() == original

    empty_tables()
    enqueue_scheduled()
    configure(secret_key="another key")
    restored = oja("restore", file)
    assert (restored.exit_code, "another SECRET_KEY" in restored.stderr) == (0, True)
    assert everything() == original
    assert oja("check").output == "Money and stock add up.\n"


def test_an_older_releases_archive_is_loaded_and_then_migrated(tmp_path):
    file = tmp_path / "old.tar.gz"
    with other_store(tmp_path / "old"):
        schema.upgrade("0001")
        with db.engine.begin() as connection:
            now = "2026-01-01 00:00:00"
            connection.exec_driver_sql(
                "INSERT INTO settings (section, content, created_at, updated_at) "
                f"""VALUES ('store', '{{"name": "Old"}}', '{now}', '{now}')"""
            )
        assert back_up(file).manifest.revision == "0001"
    with throwaway_database(tmp_path) as url, other_store(tmp_path / "new", url) as app:
        schema.upgrade()
        restore(file)
        assert (schema.migrations_due(), Store.load().name) == (False, "Old")
        make_product("Adire Cap")
        assert search(app, "adire") == ["Adire Cap"]


def test_a_sale_made_during_a_backup_is_wholly_left_out(app, gateway, monkeypatch, tmp_path):
    product = make_product()
    buyer = Buyer().add(product)
    before, read = everything(), tables.encoded_rows

    def sell():
        with app.app_context():
            buyer.pay(gateway)

    def sell_halfway(connection, table):
        if table.name == "payments":
            contextvars.Context().run(sell)
        return read(connection, table)

    monkeypatch.setattr(tables, "encoded_rows", sell_halfway)
    back_up(tmp_path / "live.tar.gz")
    assert len(everything()["payments"]) == 1
    empty_tables()
    restore(tmp_path / "live.tar.gz")
    assert everything() == before


def test_a_failed_backup_leaves_the_last_one_and_nothing_else(oja, monkeypatch, tmp_path):
    file = tmp_path / "store.tar.gz"
    back_up(file)
    last = file.read_bytes()

    def disk_full():
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(storage, "names", disk_full)
    result = oja("backup", file)
    assert (result.exit_code, "No space left" in result.output) == (1, True)
    assert (list(tmp_path.iterdir()), file.read_bytes()) == ([file], last)


def test_a_backup_replaces_no_other_kind_of_file(oja, tmp_path):
    (file := tmp_path / "store.db").write_text("SQLite format 3")
    assert "is not a backup" in oja("backup", file).output
    assert file.read_text() == "SQLite format 3"


def packed(files, link=None):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as tar:
        for name, body in files.items():
            header = tarfile.TarInfo(name)
            header.size = len(body)
            if name == link:
                header.type, header.linkname = tarfile.SYMTYPE, "../secret_key"
            tar.addfile(header, io.BytesIO(body))
    return content.getvalue()


def spoiled_archives(sound):
    with tarfile.open(fileobj=io.BytesIO(sound)) as tar:
        files = {member.name: tar.extractfile(member).read() for member in tar}
    manifest, picture = json.loads(files["manifest.json"]), f"media/{'a' * 32}-160.webp"
    categories = manifest["tables"]["categories"]
    row = dict(
        zip(categories["columns"], json.loads(files["tables/categories.jsonl"]), strict=True)
    )

    def with_manifest(**changes):
        return packed(files | {"manifest.json": json.dumps(manifest | changes).encode()})

    def with_rows(*changes):
        lines = "".join(json.dumps(list((row | each).values())) + "\n" for each in changes)
        return packed(files | {"tables/categories.jsonl": lines.encode()})

    renamed = categories | {"columns": ["id); --", *categories["columns"][1:]]}
    return [
        ("cut short", b""),
        ("another kind of file", b"PK not an archive"),
        ("cut short", sound[:-20]),
        ("corrupt", sound[:-8] + bytes(8)),
        ("no manifest", packed({"notes.txt": b"hello"})),
        ("manifest cannot be read", with_manifest(tables=None)),
        ("newer release", with_manifest(revision="9999")),
        ("is missing", packed({"manifest.json": files["manifest.json"]})),
        ("does not belong", packed(files | {"media/../escaped": b"x"})),
        ("not a plain file", packed(files | {picture: b""}, link=picture)),
        ("too large", packed(files | {picture: bytes(archive.LARGEST_PIECE + 1)})),
        ("not those of", with_manifest(tables=manifest["tables"] | {"categories": renamed})),
        ("should have 1", with_rows()),
        ("too long", with_rows({"name": "x" * archive.LARGEST_PIECE})),
        ("cannot be read", with_rows({"id": "one"})),
        ("would not take", with_rows({}, {})),
        ("refers to rows", with_rows({"parent_id": row["id"] + 1})),
    ]


def test_a_damaged_or_hostile_archive_changes_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(archive, "LARGEST_PIECE", 100_000)
    make_category()
    store_image(photo())
    back_up(file := tmp_path / "store.tar.gz")
    sound = file.read_bytes()
    empty_tables()
    shutil.rmtree(storage.media_folder())
    enqueue_scheduled()
    before = everything()
    spoiled = spoiled_archives(sound)
    for reason, content in spoiled:
        file.write_bytes(content)
        with pytest.raises(ShopError, match=reason):
            restore(file)
    assert everything() == before

    with throwaway_database(tmp_path) as url, other_store(tmp_path / "new", url):
        with pytest.raises(ShopError, match=spoiled[-1][0]):
            restore(file)
        assert (inspect(db.engine).get_table_names(), list(storage.names())) == ([], [])

    file.write_bytes(sound)
    restore(file)
    assert db.session.scalars(select(Category.name)).all() == ["Fabric"]


def test_another_programs_database_is_left_alone(tmp_path):
    back_up(file := tmp_path / "store.tar.gz")
    with other_store(tmp_path / "other"):
        with pytest.raises(ShopError, match="no store here"):
            back_up(tmp_path / "nothing.tar.gz")
        with db.engine.begin() as connection:
            connection.exec_driver_sql("CREATE TABLE posts (id INTEGER)")
        with pytest.raises(ShopError, match="see its table posts"):
            restore(file)
        assert inspect(db.engine).get_table_names() == ["posts"]
