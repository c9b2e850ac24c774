"""The marketplace's terms, as the merchant sets them."""

from shop.core.store import Section


class MarketSettings(Section):
    section = "market"

    approve_sellers_at_once: bool = False
    approve_listings_at_once: bool = False
    listing_limit: int = 10  # For each seller who has not been given their own.
    listing_days: int = 30
    commission_basis_points: int = 1000  # Hundredths of a percent.
