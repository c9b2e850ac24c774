import gzip
import re

import pytest
from flask_migrate import check

from blueprints.core.urls import local_path
from tests.support.application import served_rules
from tests.support.visitors import refusal


def test_the_models_match_the_migrations():
    assert check() is None  # It exits if they differ.


def test_an_unknown_api_path_answers_in_the_envelope(client):
    assert refusal(client.get("/api/nothing")) == (404, "Not found")
    assert refusal(client.get("/api/%00")) == (404, "Not found")


def test_an_unknown_page_leads_back_to_the_shop(client):
    response = client.get("/nothing")
    assert response.status_code == 404
    assert "Back to the shop" in response.text
    assert "default-src 'self';" in response.headers["Content-Security-Policy"]
    assert "unsafe" not in response.headers["Content-Security-Policy"]


def test_every_form_route_refuses_a_post_without_its_csrf_token(app, client):
    for rule in served_rules(app):
        if "POST" in rule.methods and not rule.rule.startswith("/api/"):
            path = re.sub(r"<any\('?([\w-]+).*?>", r"\1", rule.rule)
            response = client.post(re.sub("<.*?>", "1", path))
            assert "This form has expired" in response.text, rule


def test_styles_are_fingerprinted_branded_and_compressed(client):
    address = re.search(r'href="(/assets/[^"]+)"', client.get("/nothing").text)[1]
    response = client.get(address, headers={"Accept-Encoding": "gzip"})
    assert "immutable" in response.headers["Cache-Control"]
    assert b"--brand:#14532d;" in gzip.decompress(response.data)
    assert client.get("/assets/store.other.css").headers["Cache-Control"] == "no-store"


def test_a_pale_brand_colour_is_darkened_until_it_can_be_read(client):
    assert "--brand:#6b6b00;" in client.get("/assets/store.x.css?brand=ffff00").text


@pytest.mark.parametrize(
    "address", ["//example.com", "/\\example.com", "https://example.com", "/\t/example.com", ""]
)
def test_a_redirect_never_leaves_the_site(address):
    assert local_path(address, "/home") == "/home"
    assert local_path("/cart?a=1", "/home") == "/cart?a=1"
