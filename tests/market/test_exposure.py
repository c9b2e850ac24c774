"""What the marketplace holds must not come out by a side door: the store's routes, or a closed
account's leftovers."""

import json
import re

from shop.catalog.models import Product
from shop.core.database import db
from shop.shoppers import closing
from tests.support.factories import ADDRESS, PASSWORD, make_customer, make_product, make_staff
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_payable, make_seller
from tests.support.marketplace_scene import Scene
from tests.support.snapshots import Snapshot, tables_with
from tests.support.visitors import api_client, data, page_client

OF_GOODS = re.compile(
    "product|variant|cart|favorite|review|stock|checkout|search|sitemap|feed|data$|download|^/$"
)


def store_requests(app, product):
    """A request for each of the store's own routes that could name the product."""
    variant, order = product.variants[0], {"shipping": ADDRESS, "quantity": 1}
    body = {"product_id": product.id, "variant_id": variant.id, "ids": [product.id]} | order
    body |= {"name": "Renamed", "price": 5, "change": 1, "action": "archive"}
    body |= {"rating": 5, "comment": "Fine", "email": "bola@example.com"}

    def value(placeholder):
        if choices := re.match(r"<any\(\W*([\w-]+)", placeholder[0]):
            return choices[1]
        named = {"slug": product.slug, "variant": variant.id, "block": 0}
        return str(next((named[word] for word in named if word in placeholder[0]), product.id))

    for rule in list(app.url_map.iter_rules()):
        if OF_GOODS.search(rule.rule) and not rule.endpoint.startswith("market_"):
            for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
                yield method, re.sub("<[^>]+>", value, rule.rule), body


def test_the_stores_routes_neither_show_nor_sell_a_hidden_listing(app, gateway, client):
    make_product("Hushed radio")  # So that there are sitemaps, feeds and search results.
    seller, owner, buyer = make_payable(make_seller(), gateway), make_staff(), make_customer()
    listing, api = make_listing(seller, "Radio", quantity=5), api_client(buyer)
    staff, tunde, address = api_client(owner), api_client(seller.customer), listing.path
    visitors = {False: (api, page_client(buyer)), True: (staff, page_client(owner))}
    data(api.post("/api/cart/add", json={"product_id": listing.product_id}))
    data(api.post(f"/api{address}/favorite"), 201)
    data(tunde.patch(f"/api{address}", json={"title": "Hushword radio"}))
    requests = list(store_requests(app, db.session.get_one(Product, listing.product_id)))

    def assert_hidden(requests):
        before = Snapshot()
        for method, path, body in requests:
            by_api, on_pages = visitors["/admin" in path]
            if method == "GET":
                words = {"q": "hush", "search": "hush"}
                sent = (by_api if "/api/" in path else on_pages).get(path, query_string=words)
            elif "/api/" in path:
                sent = by_api.open(path, method=method, json=body)
            else:
                sent = on_pages.submit(path, body | ADDRESS | {"shipping": ""})
            with on_pages.session_transaction() as session:
                told = str(session.pop("_flashes", ""))
            assert b"Hushword" not in sent.data + told.encode(), (method, path)
            if method != "GET" and not path.endswith(("/products/new", "/products", "/import")):
                assert {*before.restore()} <= {"cart_items", "favorites"}, (method, path)
            elif method != "GET":
                before.restore()

    assert_hidden(requests)  # In review. Other states take the same path, so fewer are tried.
    of_shoppers = [each for each in requests if re.search("cart$|data$|favorites$|guest", each[1])]
    data(staff.put(f"/api/admin{address}/deny", json={"reason": "No"}))
    assert_hidden(of_shoppers)
    data(tunde.post(f"/api{address}/resubmit"))
    data(staff.put(f"/api/admin{address}/approve", json={"version": listing.version}))
    assert data(api.get("/api/cart"))["items"][0]["product_name"] == "Hushword radio"
    guest_pages = ("/", "/listings", address, seller.path, "/search?q=hush", "/sitemap.xml")
    assert any("Hushword" in client.get(path).text for path in guest_pages)
    data(staff.put(f"/api/admin/people/{seller.customer_id}/ban", json={"reason": "No"}))
    assert_hidden(of_shoppers)
    assert not any(re.search("Hushword|sitemap-listings", client.get(p).text) for p in guest_pages)


def test_an_old_conversation_does_not_show_a_title_that_is_in_review(chat):
    data(api_client(chat.seller).patch(f"/api{chat.listing.path}", json={"title": "Hushword"}))
    too_long = {"message_text": "Kept" * 501}
    refused = page_client(chat.buyer).submit(f"{chat.listing.path}/message", too_long)
    assert refused.status_code == 400
    assert ("Hushword" in refused.text, "KeptKept" in refused.text) == (False, True)


def test_typed_markup_stays_text_in_mail_and_goes_with_the_account(gateway, mailbox, monkeypatch):
    """The pages are tried with the same markup in test_permissions.py."""
    scene = Scene(gateway)
    mail = mailbox.all()
    assert any("Adawhisper" in each.html and "&lt;img src=x&gt;" in each.html for each in mail)
    assert [each.subject for each in mail if "<img src=x" in each.html] == []

    about = {"target_type": "listing", "target_id": scene.ids["listing"], "reason": "scam"}
    scene.make("second_report", "other buyer", "/api/reports", **about)
    decision = {"action": "warn", "notes": "Mrs Okonkwo told us too."}
    scene.do("moderator", "PUT /api/admin/reports/{second_report}/resolve", **decision)
    monkeypatch.setattr(closing, "obstacles", lambda _held: [])  # Its orders are still open.
    typed = {
        "buyer": "Okonkwo okoada Adasearch Adastreet Adanote Adawish Yaba Adapraise Adawhisper "
        "Adagrudge",
        "seller": "Tundebio Livewords Liveterms Unseenphone 08099990000 tundecontact Tundealert "
        "Tundeoffer Tundetoday Tundewhisper PRACTICE",
    }
    for role, words in typed.items():
        exported = json.dumps(scene.do(role, "GET /api/auth/account/data"))
        assert [word for word in words.split() if word not in exported] == []
        scene.do(role, "POST /api/auth/account/close", current_password=PASSWORD)
        run_jobs()
        # Search keeps a list of single words for its spelling, tied to nobody.
        assert tables_with(words.split()).keys() <= {"known_words"}
