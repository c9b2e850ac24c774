from collections.abc import Sequence
from datetime import datetime
from urllib.parse import quote

from flask import Blueprint, Response, abort, render_template

from shop.catalog import crawling
from shop.catalog.menu import category_menu
from shop.content.pages import published_pages
from shop.core.hooks import Hook
from shop.core.runtime import store_link
from shop.search.browse import products_by_category

FOR_AN_HOUR = {"Cache-Control": "public, max-age=3600"}
# Private pages, and lists whose addresses have no end.
NOT_FOR_ROBOTS = (
    "/account",
    "/admin",
    "/api/",
    "/cart",
    "/checkout",
    "/orders/",
    "/search",
    "/*?*sort_by=",
    "/*?*_price=",
    "/*?*tags=",
)

bp = Blueprint("sitemaps", __name__)

other_sitemaps: Hook[[], list[str]] = Hook()


@bp.get("/robots.txt")
def robots() -> Response:
    rules = "".join(f"Disallow: {path}\n" for path in NOT_FOR_ROBOTS)
    text = f"User-agent: *\n{rules}\nSitemap: {store_link('/sitemap.xml')}\n"
    return Response(text, mimetype="text/plain", headers=FOR_AN_HOUR)


@bp.get("/sitemap.xml")
def index() -> Response:
    products = [f"/sitemap-products-{block}.xml" for block in crawling.product_blocks()]
    paths = ["/sitemap-pages.xml", *products, *(each for more in other_sitemaps() for each in more)]
    return _xml(render_template("seo/sitemap_index.xml", paths=paths))


@bp.get("/sitemap-pages.xml")
def pages() -> Response:
    stocked = products_by_category()
    categories = [each.path for each in category_menu().branches if each.id in stocked]
    lists = [(path, None) for path in ("/", "/products", "/contact", *categories)]
    return sitemap([*lists, *((quote(page.path), page.updated_at) for page in published_pages())])


@bp.get("/sitemap-products-<id:block>.xml")
def products(block: int) -> Response:
    if block not in crawling.product_blocks():
        abort(404)
    return sitemap(crawling.pages_in_block(block))


def sitemap(entries: Sequence[tuple[str, datetime | None]]) -> Response:
    return _xml(render_template("seo/sitemap.xml", entries=entries, site=store_link("")))


def _xml(text: str) -> Response:
    return Response(text, mimetype="application/xml", headers=FOR_AN_HOUR)
