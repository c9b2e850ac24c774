"""Starting a conversation, or finding the one that is already there."""

from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from shop.accounts.models import Customer
from shop.core.database import atomic, db
from shop.core.errors import Conflict, NotFound
from shop.core.i18n import _
from shop.core.inputs import Id, Input
from shop.market.chat import limits
from shop.market.chat.blocking import require_reachable
from shop.market.chat.events import lock_people
from shop.market.chat.models import Conversation
from shop.market.chat.writing import ClientId, MessageText, NewMessage, send
from shop.market.listings.models import SellerListing
from shop.market.sellers.models import Seller


class Enquiry(Input):
    listing_id: Id
    message_text: MessageText | None = None
    client_id: ClientId = None


def listing_to_ask_about(buyer: Customer, listing_id: int) -> SellerListing:
    """One that is public, or that this buyer asked about while it was."""
    listing = db.session.get(SellerListing, listing_id)
    if listing and listing.seller.customer_id == buyer.id:
        raise Conflict("own_listing", _("You cannot send a message about your own listing."))
    if listing and (listing.is_public or listing_conversation(buyer, listing_id)):
        return listing
    raise NotFound("listing_not_found", _("Listing not found"))


def listing_conversation(buyer: Customer, listing_id: int) -> Conversation | None:
    theirs = select(Conversation).filter_by(listing_id=listing_id, buyer_id=buyer.id)
    return db.session.scalar(theirs)


@atomic
def enquire(buyer: Customer, given: Enquiry) -> Conversation:
    listing = listing_to_ask_about(buyer, given.listing_id)
    seller = listing.seller
    people = lock_people((buyer.id, seller.customer_id))
    conversation = listing_conversation(buyer, listing.id)
    if conversation is None:
        require_reachable(buyer, people[seller.customer_id])
        limits.allow_conversation(buyer.id)
        conversation = _open(buyer, seller, listing.title, listing.path, listing_id=listing.id)
    if given.message_text:
        message = NewMessage(message_text=given.message_text, client_id=given.client_id)
        send(buyer, conversation.id, message)
    return conversation


@atomic
def open_for_offer(
    offer_id: int, buyer: Customer, seller: Seller, subject: str, path: str
) -> Conversation:
    """It takes no lock, so it can be called whichever the caller holds."""
    existing = select(Conversation).filter_by(offer_id=offer_id)
    if db.session.scalar(existing) is None:
        with suppress(IntegrityError), db.session.begin_nested():  # Another may be first.
            _open(buyer, seller, subject, path, offer_id=offer_id)
    return db.session.scalars(existing).one()


def _open(buyer: Customer, seller: Seller, subject: str, path: str, **about: int) -> Conversation:
    conversation = Conversation(
        buyer_id=buyer.id,
        seller_id=seller.id,
        seller_customer_id=seller.customer_id,
        subject=subject,
        path=path,
        **about,
    )
    db.session.add(conversation)
    db.session.flush()
    return conversation
