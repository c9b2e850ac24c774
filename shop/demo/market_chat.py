"""Sample conversations. They are written as history, since sending would mail their people."""

from datetime import timedelta

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.demo.market_listings import sample_sellers
from shop.market.chat.models import Conversation, Message
from shop.market.chat.opening import Enquiry, enquire
from shop.market.listings.models import SellerListing

# One for each sample seller. The buyer speaks first, and the last line is still unread.
TALKS = (
    (
        "Good afternoon. Is this still available? (This is a sample conversation.)",
        "Good afternoon! Yes, it is.",
        "Can I see it on Saturday before I pay?",
    ),
    (
        "Hello, what is your last price? (This is a sample conversation.)",
        "Come and see it first, and then we can talk.",
    ),
    ("Do you deliver to Yaba? (This is a sample conversation.)",),
)


@atomic
def seed_chat() -> None:
    buyers = db.session.scalars(select(Customer).order_by(Customer.id).limit(len(TALKS))).all()
    for buyer, seller, lines in zip(buyers, sample_sellers(), TALKS, strict=True):
        theirs = select(SellerListing.id).filter_by(seller_id=seller.id).order_by(SellerListing.id)
        listing_id = db.session.scalars(theirs.where(SellerListing.public()).limit(1)).one()
        _write(enquire(buyer, Enquiry(listing_id=listing_id)), lines)


def _write(conversation: Conversation, lines: tuple[str, ...]) -> None:
    moment = conversation.created_at = clock.now() - timedelta(hours=1)
    for number, text in enumerate(lines):
        sender_id, moment = conversation.customer_ids[number % 2], moment + timedelta(minutes=7)
        message = Message(
            conversation=conversation,
            sender_id=sender_id,
            recipient_id=conversation.other_id(sender_id),
            text=text,
            created_at=moment,
            read_at=moment if number < len(lines) - 1 else None,
        )
        db.session.add(message)
        db.session.flush()
        conversation.last_message_id, conversation.active_at = message.id, moment
