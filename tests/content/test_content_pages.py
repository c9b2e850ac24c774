import pytest

from shop.content.formatting import summary, to_html
from shop.content.pages import MAX_PAGES, PageDraft, save_page
from shop.core.store import Store
from tests.support.application import recorded_sql
from tests.support.factories import make_staff
from tests.support.visitors import api_client, data, page_client, refusal

PAGES = "/api/admin/pages"
ABOUT = {"title": "About us", "slug": "about", "body": "# Story\nWe dye cloth."}


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("one\ntwo\n\nthree", "<p>one<br>two</p><p>three</p>"),
        ("# A\n### B\n#hashtag", "<h2>A</h2><h3>B</h3><p>#hashtag</p>"),
        ("- a\n* **b**\n1. c", "<ul><li>a</li><li><strong>b</strong></li></ul><ol><li>c</li></ol>"),
        ("[Ask](/contact)", '<p><a href="/contact">Ask</a></p>'),
        ("https://example.com.", '<p><a href="https://example.com">https://example.com</a>.</p>'),
        ("<script>{0}</script>", "<p>&lt;script&gt;{0}&lt;/script&gt;</p>"),
        ("[a](javascript:x) [b](//x) [c](/\\x)", "<p>[a](javascript:x) [b](//x) [c](/\\x)</p>"),
        ('[<i>](/"onclick="x)', '<p><a href="/&#34;onclick=&#34;x">&lt;i&gt;</a></p>'),
    ],
)
def test_formatting(text, html):
    assert to_html(text).replace("\n", "") == html


def test_a_summary_ends_on_a_whole_word():
    assert summary("# Our story\nWe **dye** cloth in Abeokuta.", 25) == "Our story We dye cloth…"


def test_a_page_is_public_only_while_published(client):
    api = api_client(make_staff())
    path = f"{PAGES}/{data(api.post(PAGES, json=ABOUT), 201)['id']}"
    assert data(client.get("/api/pages/about"))["html"] == "<h2>Story</h2>\n<p>We dye cloth.</p>"
    assert "<h2>Story</h2>" in client.get("/pages/about").text
    assert [page["slug"] for page in data(client.get("/api/pages"))["pages"]] == ["about"]

    data(api.patch(path, json={"is_published": False}))
    assert refusal(client.get("/api/pages/about")) == (404, "Page not found")
    assert client.get("/pages/about").status_code == 404
    assert "/pages/about" not in client.get("/contact").text

    data(api.patch(path, json={"is_published": True, "slug": "Our Story"}))
    assert '<a href="/pages/our-story">About us</a>' in client.get("/contact").text
    data(api.delete(path))
    assert "/pages/" not in client.get("/contact").text
    actions = [entry["action"] for entry in data(api.get("/api/admin/audit-log"))["entries"]]
    assert actions == ["page.deleted", "page.updated", "page.updated", "page.created"]


@pytest.mark.parametrize(
    ("change", "status", "field"),
    [
        ({}, 409, "slug"),
        ({"slug": "!!!"}, 400, "slug"),
        ({"body": "x" * 50_001}, 400, "body"),
        ({"title": "a\x00"}, 400, "title"),
        ({"is_published": None}, 400, "is_published"),
    ],
)
def test_bad_pages_are_refused(change, status, field):
    save_page(None, PageDraft.parse(ABOUT))
    response = api_client(make_staff()).post(PAGES, json=ABOUT | change)
    assert (response.status_code, list(response.json["errors"])) == (status, [field])


def test_the_number_of_pages_is_limited():
    for number in range(MAX_PAGES):
        save_page(None, PageDraft(title=f"Page {number}", body="Text"))
    response = api_client(make_staff()).post(PAGES, json=ABOUT)
    assert refusal(response) == (409, "A store can have 20 pages.")


def test_writing_a_suggested_page_in_the_panel(client):
    browser = page_client(make_staff())
    assert "new?slug=returns" in browser.get("/admin/pages").text
    assert 'value="Returns and refunds"' in browser.get("/admin/pages/new?slug=returns").text
    typed = {"title": "Returns", "body": "Seven days."}
    editor = browser.submit("/admin/pages/new", typed).location
    assert client.get("/pages/returns").status_code == 404
    browser.submit(editor, typed | {"is_published": "y"})
    assert "Seven days." in client.get("/pages/returns").text
    assert "new?slug=returns" not in browser.get("/admin/pages").text


def test_the_footer_and_contact_page_need_only_the_settings(client):
    save_page(None, PageDraft.parse(ABOUT))
    Store.change(whatsapp="+2348031234567", phone="0803 123 4567", email="hello@example.com")
    with recorded_sql() as statements:
        page = client.get("/contact").text
    for link in ("https://wa.me/2348031234567", "tel:08031234567", "mailto:hello@example.com"):
        assert page.count(f'href="{link}"') == 2
    assert 'href="/pages/about"' in page
    assert sum("FROM settings" in sql for sql in statements) == 1
    assert not any("FROM pages" in sql for sql in statements)
