"""The public listings, a bounded piece at a time, for sitemaps."""

from datetime import datetime

from sqlalchemy import select

from shop.catalog.crawling import IDS_PER_BLOCK
from shop.core.database import db
from shop.market.listings.models import SellerListing


def listing_blocks() -> list[int]:
    blocks = select(SellerListing.id // IDS_PER_BLOCK).where(SellerListing.public()).distinct()
    return sorted(map(int, db.session.scalars(blocks)))


def pages_in_block(block: int) -> list[tuple[str, datetime]]:
    first = block * IDS_PER_BLOCK
    query = select(SellerListing.id, SellerListing.updated_at).where(
        SellerListing.id.between(first, first + IDS_PER_BLOCK - 1), SellerListing.public()
    )
    rows = db.session.execute(query.order_by(SellerListing.id))
    return [(f"/listings/{listing_id}", changed) for listing_id, changed in rows]
