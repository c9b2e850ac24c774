from flask import Blueprint, Response, abort

from blueprints.seo.sitemaps import other_sitemaps, sitemap
from shop.core.runtime import config
from shop.market.listings.crawling import listing_blocks, pages_in_block

bp = Blueprint("market_sitemaps", __name__)


@other_sitemaps.add
def _paths() -> list[str]:
    blocks = listing_blocks() if config.marketplace else []
    return [f"/sitemap-listings-{block}.xml" for block in blocks]


@bp.get("/sitemap-listings-<id:block>.xml")
def listings(block: int) -> Response:
    if block not in listing_blocks():
        abort(404)
    return sitemap(pages_in_block(block))
