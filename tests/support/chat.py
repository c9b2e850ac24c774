"""Two people with a conversation between them."""

from dataclasses import dataclass

import pytest
from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core.database import db
from shop.market.chat.opening import Enquiry, enquire
from shop.market.chat.writing import NewMessage, send
from shop.market.listings.models import SellerListing
from tests.support.factories import make_customer
from tests.support.market import make_listing, make_seller


@dataclass
class Chat:
    id: int
    buyer: Customer
    seller: Customer
    listing: SellerListing

    @property
    def api(self):
        return f"/api/conversations/{self.id}"

    @property
    def page(self):
        return f"/account/messages/{self.id}"

    def say(self, sender, text="Is it still available?"):
        return send(sender, self.id, NewMessage(message_text=text))


def make_chat(buyer=None, listing=None):
    buyer, listing = buyer or make_customer(name="Ada Obi"), listing or make_listing(make_seller())
    conversation = enquire(buyer, Enquiry(listing_id=listing.id))
    return Chat(conversation.id, buyer, listing.seller.customer, listing)


def chat_starts(customer):
    """For the crawl of the sample store: the customer's addresses, and staff's."""
    asked, unasked = db.session.scalars(
        select(SellerListing).where(SellerListing.public()).limit(2)
    )
    chat = make_chat(customer, asked)
    for sender in (chat.buyer, chat.seller):
        chat.say(sender)
    return [f"{unasked.path}/message"], [f"/admin/market/conversations/{chat.id}"]


@pytest.fixture
def chat():
    return make_chat()
