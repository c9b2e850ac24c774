import re

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from blueprints.api.openapi import PAYSTACK_WEBHOOK
from blueprints.api.routes import METHODS
from tests.support.application import served_rules


@pytest.fixture
def document(client):
    return client.get("/api/openapi.json").json


def operations(document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}", operation


def test_the_document_is_valid(document):
    OpenAPIV31SpecValidator(document).validate()
    # Pydantic tells two models of one name apart by putting their modules in front, with `__`.
    names = document["components"]["schemas"]
    assert [name for name in names if not re.fullmatch(r"[A-Za-z0-9]+(-(In|Out)put)?", name)] == []
    ids = [operation["operationId"] for _name, operation in operations(document)]
    assert len(set(ids)) == len(ids)


def test_every_api_route_is_in_it(app, document):
    documented = {
        re.sub("{.*?}", "_", name.rstrip("/")) for name, _operation in operations(document)
    }
    rules = [rule for rule in served_rules(app) if rule.rule.startswith("/api/")]
    served = {
        f"{method} {re.sub('<.*?>', '_', rule.rule).rstrip('/')}"
        for rule in rules
        for method in rule.methods.intersection(METHODS)
    }
    assert documented == served
    for rule in rules:
        view = app.view_functions[rule.endpoint]
        assert view.__doc__, f"{rule} needs a docstring"
        assert rule.rule == PAYSTACK_WEBHOOK or "return" in view.operation.hints, rule


def test_every_example_fits_its_schema(document):
    misfits = []
    for name, operation in operations(document):
        parts = [*operation["responses"].values(), operation.get("requestBody", {})]
        shown = [media for part in parts for media in part.get("content", {}).values() if media]
        for each in shown + [p for p in operation.get("parameters", []) if "schema" in p]:
            validator = Draft202012Validator(
                each["schema"] | {"components": document["components"]}
            )
            misfits += [(name, error.message) for error in validator.iter_errors(each["example"])]
    assert misfits == []


def test_an_operation_is_described_from_its_view(document):
    operation = document["paths"]["/api/admin/webhooks/{webhook_id}/deliveries"]["get"]
    assert operation["operationId"] == "getAdminWebhooksByWebhookIdDeliveries"
    assert operation["summary"] == "List the last 30 days' deliveries, newest first"
    assert operation["description"] == "Needs the `settings` permission."
    assert operation["security"] == [{"staffToken": []}]
    assert [(p["name"], p["in"], p["required"]) for p in operation["parameters"]] == [
        ("webhook_id", "path", True),
        ("page", "query", False),
        ("per_page", "query", False),
        ("status", "query", False),
    ]
    assert list(operation["responses"]) == ["200", "400", "401", "403", "404", "429", "default"]
    create = document["paths"]["/api/admin/webhooks"]["post"]
    assert {"$ref": "#/components/parameters/Idempotency-Key"} in create["parameters"]
    example = create["requestBody"]["content"]["application/json"]["example"]
    assert example == {"url": "https://example.com/hooks/oja", "events": ["order.placed"]}


def test_the_reference_shows_every_operation_and_needs_no_other_host(client, document):
    contents = client.get("/api/docs").text
    links = re.findall(r'href="(/api/docs/[\w-]+)#(\w+)"', contents)
    assert {anchor for _page, anchor in links} == {
        o["operationId"] for _, o in operations(document)
    }
    pages = {page: client.get(page).text for page in dict(links)}
    assert [anchor for page, anchor in links if f'id="{anchor}"' not in pages[page]] == []
    assert (
        "curl -X POST http://localhost:8000/api/admin/webhooks" in pages["/api/docs/admin-webhooks"]
    )
    for text in (contents, *pages.values()):
        assert not re.search(r'<[^>]+ (style="|(href|src)="(https?:)?//)', text)
    assert "<code>Authorization: Bearer &lt;token&gt;</code>" in contents
    assert client.get("/static/api/docs.css").status_code == 200
    assert client.get("/api/docs/nothing").status_code == 404
