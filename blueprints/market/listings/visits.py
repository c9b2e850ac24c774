import re

from flask import request

from shop.accounts.models import Customer
from shop.core.networks import subscriber
from shop.market.listings.finding import readable_listing
from shop.market.listings.models import SellerListing
from shop.market.listings.views import record_view

_ROBOT = re.compile(r"bot[/-]|crawl|spider|facebookexternalhit|^whatsapp/", re.IGNORECASE)


def visit(customer: Customer | None, listing_id: int) -> SellerListing:
    """The listing, with this look at it counted."""
    listing, browser = readable_listing(customer, listing_id), request.user_agent.string
    if request.method == "GET" and not _ROBOT.search(browser):
        # A carrier puts many guests behind one address, and their browsers tell some apart.
        guest = f"{subscriber(request.remote_addr or 'unknown')} {browser}"
        if record_view(listing, customer, guest):
            return readable_listing(customer, listing_id)  # The write forgot what was loaded.
    return listing
