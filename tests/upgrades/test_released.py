"""What each release stored still opens, and what it promised to programs still holds."""

import copy
import gzip
import json
import tarfile
from pathlib import Path

import pytest
from sqlalchemy import select

from shop.core import schema
from shop.core.database import db
from shop.media import storage
from shop.operations import tables
from shop.operations.restore import restore
from shop.payments.books import discrepancies
from tests.support.databases import throwaway_database
from tests.support.other_store import other_store
from tests.support.visitors import data

RELEASED = Path(__file__).parent / "released"
STORES = sorted(RELEASED.glob("*-store.tar.gz"))
DOCUMENTS = sorted(RELEASED.glob("*-openapi.json.gz"))


def test_every_release_left_a_store_and_a_document():
    assert len(STORES) == len(DOCUMENTS) > 0


@pytest.mark.parametrize("file", STORES, ids=lambda file: file.name)
def test_a_released_store_migrates_with_nothing_lost(file, tmp_path):
    with tarfile.open(file) as archive:
        stored = {member.name: archive.extractfile(member).read() for member in archive}
    manifest = json.loads(stored.pop("manifest.json"))
    with throwaway_database(tmp_path) as url, other_store(tmp_path / "instance", url) as app:
        restore(file)
        assert not schema.migrations_due()
        with db.engine.connect() as connection:
            now = tables.reflect(connection)
            for name, entry in manifest["tables"].items():
                read = tables.row_reader(now[name], entry["columns"])
                before = [read(line) for line in stored.pop(f"tables/{name}.jsonl").splitlines()]
                read = tables.row_reader(now[name], tables.stored_columns(now[name]))
                after = [read(line) for line in tables.encoded_rows(connection, now[name])]
                assert [{key: row[key] for key in entry["columns"]} for row in after] == before
        assert {f"media/{name}": storage.read(name) for name in storage.names()} == stored
        for table in db.metadata.tables.values():  # Today's models can read every value.
            db.session.execute(select(table)).all()
        assert list(discrepancies()) == []
        assert data(app.test_client().get("/api/products?search=adire"))["products"]


def fields(shape, document, path="", seen=()):
    """Each field's path, and whether it must be there whenever its parent is."""
    if reference := shape.get("$ref"):
        if reference not in seen:
            named = document["components"]["schemas"][reference.rpartition("/")[2]]
            yield from fields(named, document, path, (*seen, reference))
        return
    for choice in (*shape.get("anyOf", ()), *shape.get("allOf", ()), *shape.get("oneOf", ())):
        yield from fields(choice, document, path, seen)
    if "items" in shape:
        yield from fields(shape["items"], document, path, seen)
    for name, part in shape.get("properties", {}).items():
        yield f"{path}.{name}", name in shape.get("required", ())
        yield from fields(part, document, f"{path}.{name}", seen)


def promises(document):
    """Every route, parameter and field, and whether a client must send it."""
    found = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            found[route] = False
            for parameter in operation.get("parameters", ()):
                name = parameter.get("name") or parameter["$ref"]
                found[f"{route}.{name}"] = parameter.get("required", False)
            for part in operation.get("requestBody", {}).get("content", {}).values():
                found |= dict(fields(part["schema"], document, f"{route}.body"))
            for status, reply in operation["responses"].items():
                for part in reply.get("content", {}).values():
                    named = fields(part.get("schema", {}), document, f"{route}.{status}")
                    found |= {name: False for name, _required in named}
    return found


def breaks(released, current):
    before, now = promises(released), promises(current)
    gone = [f"{name} is gone" for name in before if name not in now]

    def was_there(name):
        parent = name.rpartition(".")[0]
        return parent.removesuffix(".body") in before

    demanded = [name for name, required in now.items() if required and not before.get(name)]
    return gone + [f"{name} is now required" for name in demanded if was_there(name)]


@pytest.mark.parametrize("file", DOCUMENTS, ids=lambda file: file.name)
def test_no_released_route_or_field_is_gone_or_newly_required(client, configure, file):
    configure(marketplace=True)
    released = json.loads(gzip.decompress(file.read_bytes()))
    assert breaks(released, client.get("/api/openapi.json").json) == []


def test_breaks_are_noticed(client):
    released = client.get("/api/openapi.json").json
    changed = copy.deepcopy(released)
    del changed["paths"]["/api/dashboard"]
    del changed["components"]["schemas"]["CartLineOut"]["properties"]["subtotal"]
    changed["components"]["schemas"]["CartAddition"]["required"] = ["variant_id"]
    assert set(breaks(released, changed)) >= {
        "GET /api/dashboard is gone",
        "GET /api/cart.200.data.items.subtotal is gone",
        "POST /api/cart/add.body.variant_id is now required",
    }
