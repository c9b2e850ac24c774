"""Every page is reached by following links, and axe finds no WCAG 2.2 AA fault on a phone."""

from axe_playwright_python.sync_playwright import Axe

from tests.support.application import served_rules
from tests.support.whole_site import crawl, furnish

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
NOT_PAGES = (
    *("/api/", "/assets/", "/media/", "/previews/", "/feeds/", "/sitemap", "/robots.txt"),
    *("/healthz", "/readyz", "/metrics", "/ws"),
)
REDIRECTS_AND_DOWNLOADS = {
    "/account/google",
    "/account/google/return",
    "/account/privacy/download",
    "/checkout/coupon",
    "/checkout/refresh",
    "/checkout/return/<token>",
    "/language",
    "/admin/market",
    "/admin/products/import/<id:import_id>/progress",
    "/admin/products/import/<id:import_id>/rejected",
    "/admin/reports/sales.csv",
}


def problems_on(page, axe):
    options = {"runOnly": WCAG_22_AA, "resultTypes": ["violations"]}
    found = [
        f"{violation['id']} at {node['target']}"
        for violation in axe.run(page, options=options).response["violations"]
        for node in violation["nodes"]
    ]
    too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return found + ["scrolls sideways"] * too_wide


def test_every_page_opens_has_no_dead_link_and_passes_axe(app, open_page, site, gateway):
    axe, seen, problems = Axe(), set(), {}
    for client, starts in furnish(gateway):
        pages = {
            rule: address for rule, address in crawl(client, starts).items() if rule not in seen
        }
        seen |= pages.keys()
        page, cookie = open_page(), client.get_cookie("oja_session")
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": site}])
        for address in (*pages.values(), f"{starts[0].rstrip('/')}/no/such/page"):
            page.goto(address)
            problems[address] = problems_on(page, axe)

    assert {address: found for address, found in problems.items() if found} == {}
    rules = {rule.rule for rule in served_rules(app) if "GET" in rule.methods}
    missed = {rule for rule in rules - seen if not rule.startswith(NOT_PAGES)}
    assert missed - REDIRECTS_AND_DOWNLOADS == set()
