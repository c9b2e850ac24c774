"""Rates for one account, shared by pages and API."""

from flask import request

from blueprints.core.limits import limiter
from blueprints.core.visitor import current_customer
from shop.core.networks import subscriber


def _account() -> str:
    customer = current_customer()
    return f"customer:{customer.id}" if customer else subscriber(request.remote_addr or "unknown")


# So that nobody can collect every seller's number.
asks_for_contact = limiter.shared_limit(
    "10/minute;50/day", scope="listing-contact", key_func=_account, methods=["POST"]
)
# Each may read photos, and call staff to review it.
edits_listing = limiter.shared_limit(
    "30/minute;300/hour", scope="listing-edits", key_func=_account, methods=["POST", "PATCH"]
)
