"""A store that was a marketplace, and is not any more."""

import re

from tests.support.factories import ADDRESS
from tests.support.marketplace_scene import Scene
from tests.support.snapshots import Snapshot
from tests.support.visitors import data, page_client
from tests.support.whole_site import crawl

# Past orders keep the names of what was bought and who sent it.
OF_ORDERS = re.compile("/orders|/admin(/reports|/customers/|/payments|/refunds|/audit-log|$)")
STORED = re.compile("Livephone|Unseenphone|Tundeshop|Adawhisper|Wantedmodel|Marketplace|Sell with")


def test_no_route_answers_and_the_reference_has_none(app, client, configure):
    routes = {
        (method, rule.rule)
        for rule in app.url_map.iter_rules()
        if app.view_functions[rule.endpoint].__module__.startswith("blueprints.market")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    routes |= {("PUT", "/sell"), ("GET", "/api/ratings"), ("OPTIONS", "/api/listings")}

    def documented():
        document = client.get("/api/openapi.json").json
        return {re.sub("{.*?}", "1", path) for path in document["paths"]}, document["components"]

    def example(rule):
        return re.sub("<.*?>", "1", re.sub(r"<any\(\W*([\w-]+).*?>", r"\1", rule))

    assert {"/api/listings", "/api/admin/deals"} <= documented()[0]
    configure(marketplace=False)
    answers = {(m, path): client.open(example(path), method=m).status_code for m, path in routes}
    assert ("GET", "/ws") in answers
    assert {route: status for route, status in answers.items() if status != 404} == {}
    paths, components = documented()
    assert "/api/products" in paths
    assert paths & {example(path) for _method, path in routes} == set()
    of_the_market = re.compile("Listing|Seller|Conversation|Deal|Offer|Boost|Earnings")
    assert list(filter(of_the_market.match, components["schemas"])) == []
    assert "listings" not in client.get("/api/docs").text.lower()


def test_what_it_stored_is_not_shown_linked_to_or_sold(app, client, gateway, configure):
    scene = Scene(gateway)
    api, goods = scene.api["buyer"], {"product_id": scene.ids["product"]}
    data(api.post("/api/cart/add", json=goods))
    configure(marketplace=False)

    public = ["/", "/products", "/search?q=phone", "/sitemap.xml", "/robots.txt"]
    own = ["/account", "/cart", "/account/favorites", "/account/notifications"]
    seen = {}
    for role, starts in (("buyer", public + own), ("seller", own), ("owner", ["/admin"])):
        visitor = page_client(scene.people[role])
        for path in [*crawl(visitor, starts).values(), *starts]:  # A dead link fails the crawl.
            if not OF_ORDERS.search(path):
                seen[role, path] = visitor.get(path).text
    for rule in app.url_map.iter_rules():
        is_plain = "GET" in rule.methods and not (rule.arguments or OF_ORDERS.search(rule.rule))
        if is_plain and re.search("^/api/(?!admin|docs|openapi|auth/account/data)|xml$", rule.rule):
            seen["api", rule.rule] = api.get(f"{rule.rule}?q=phone&search=phone").text
    assert [(where, word) for where, text in seen.items() for word in STORED.findall(text)] == []
    assert "sitemap-listings" not in seen["buyer", "/sitemap.xml"]
    assert data(api.get("/api/notifications"))["unread_count"] == 0

    before = Snapshot()
    for refused in (
        api.get(f"/api/products/{goods['product_id']}"),
        client.post("/api/cart/add", json=goods),
        scene.api["other buyer"].post("/api/favorites", json=goods),
        api.post("/api/checkout/guest", json={"shipping": ADDRESS}),
    ):
        assert refused.status_code in (400, 404), refused.text
    assert before.changed_tables() == []
