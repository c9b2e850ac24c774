"""Changes to the catalogue take turns.

No unique key can say that a slug is also no former slug, that a new SKU is unused, or that
categories form no cycle. Shoppers never wait on this lock.
"""

from shop.catalog.models import CatalogLock
from shop.core.turns import take_turn


def lock_catalog() -> None:
    """Hold the catalogue until the transaction ends. Take it before any lock on stock."""
    take_turn(CatalogLock)
