"""Each kind of thing as its reporter can see it. What they cannot see is not found."""

from dataclasses import dataclass, field

from sqlalchemy import Text, exists, select

from shop.accounts.models import Customer
from shop.catalog.showcase import product_with_id
from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.money import format_money
from shop.core.store import Store
from shop.market.chat.models import Conversation
from shop.market.chat.reading import MessageMissing, received_message
from shop.market.listings.finding import readable_listing
from shop.market.moderation.models import Complaint
from shop.market.names import public_name
from shop.market.ratings.rating import public_rating
from shop.market.requests.finding import own_deal, readable_request
from shop.market.sellers.finding import public_seller, seller_of
from shop.market.sellers.models import Seller
from shop.orders.models import Order, OrderLine
from shop.reviews.models import Review, ReviewStatus
from shop.reviews.ratings import ReviewMissing
from shop.shoppers.avatars import picture_is_needed


@dataclass(frozen=True)
class Snapshot:
    """The reporter is shown `title` and `text`. The rest is for staff."""

    title: str = ""
    text: str = ""
    details: list[str] = field(default_factory=list)
    photos: list[str] = field(default_factory=list)
    staff_path: str = ""  # Where staff see the thing as it is now.


@dataclass(frozen=True)
class Sighting:
    owner_id: int  # The customer who answers for it.
    snapshot: Snapshot
    path: str  # Where the reporter goes back to.


@picture_is_needed.add
def _is_evidence(url: str) -> bool:
    """A seller who deletes a reported photo does not delete its files."""
    in_any_size = url.removeprefix("/media/").partition("-")[0]
    return bool(
        db.session.scalar(
            select(exists().where(Complaint.snapshot.cast(Text).contains(in_any_size)))
        )
    )


def listing(reporter: Customer, listing_id: int) -> Sighting:
    seen = readable_listing(reporter, listing_id)
    details = [seen.price_label, seen.price_text, seen.contact_phone, seen.contact_email]
    details += [f"{fact.attribute.label}: {fact.display}" for fact in seen.facts]
    snapshot = Snapshot(
        title=seen.title,
        text=seen.product.description,
        details=list(dict.fromkeys(filter(None, details))),
        photos=[image.url for image in seen.product.images],
        staff_path=f"/admin/market/listings/{seen.id}",
    )
    return Sighting(seen.seller.customer_id, snapshot, seen.path)


def seller(_reporter: Customer, seller_id: int) -> Sighting:
    seen = public_seller(seller_id)
    snapshot = Snapshot(seen.business_name, seen.bio, [seen.place] if seen.place else [])
    return Sighting(seen.customer_id, snapshot, seen.path)


def user(reporter: Customer, customer_id: int) -> Sighting:
    """A seller, someone the reporter has a conversation with, or someone who bought from them."""
    person = db.session.get(Customer, customer_id)
    if person and (theirs := seller_of(person)) and theirs.is_trading:
        return seller(reporter, theirs.id)
    if person and not person.is_closed and _has_come_to(person, reporter):
        return Sighting(person.id, Snapshot(public_name(person)), "/account")
    raise NotFound("user_not_found", _("User not found"))


def _has_come_to(buyer: Customer, seller: Customer) -> bool:
    has_written = exists().where(
        Conversation.buyer_id == buyer.id,
        Conversation.seller_customer_id == seller.id,
        Conversation.last_message_id.is_not(None) | Conversation.offer_id.is_not(None),
    )
    has_bought = exists().where(
        Order.customer_id == buyer.id,
        Order.placed_at.is_not(None),
        OrderLine.order_id == Order.id,
        OrderLine.seller_id == Seller.id,
        Seller.customer_id == seller.id,
    )
    return bool(db.session.scalar(select(has_written | has_bought)))


def message(reporter: Customer, message_id: int) -> Sighting:
    seen = received_message(reporter, message_id)
    if seen.is_hidden:
        raise MessageMissing
    thread = seen.conversation
    staff_path = f"/admin/market/conversations/{thread.id}#message-{seen.id}"
    snapshot = Snapshot(thread.subject, seen.text, staff_path=staff_path)
    return Sighting(seen.sender_id, snapshot, thread.own_path)


def review(_reporter: Customer, review_id: int) -> Sighting:
    seen = db.session.get(Review, review_id)
    if seen is None or seen.status is not ReviewStatus.PUBLISHED:
        raise ReviewMissing
    product = product_with_id(seen.product_id)
    snapshot = Snapshot(
        title=product.name,
        text="\n".join(filter(None, (seen.title, seen.comment))),
        details=["★" * seen.rating],
        staff_path=f"/admin/reviews?product_id={product.id}",
    )
    return Sighting(seen.customer_id, snapshot, f"/products/{product.slug}#reviews")


def request(reporter: Customer, request_id: int) -> Sighting:
    seen = readable_request(reporter, request_id)
    budget = f"{_money(seen.budget_min)} - {_money(seen.budget_max)}"
    return Sighting(
        seen.buyer_id, Snapshot(seen.title, seen.notes, [budget, seen.place]), seen.path
    )


def deal(reporter: Customer, deal_id: int) -> Sighting:
    """Either party reports the other."""
    seen = own_deal(reporter, deal_id)
    offer = seen.offer
    details = [_money(offer.price), seen.status, seen.order.number if seen.order else ""]
    snapshot = Snapshot(
        title=seen.request.title,
        text="\n".join(filter(None, (offer.condition_notes, offer.warranty_notes))),
        details=list(filter(None, [*details, seen.payment_status, seen.cancel_reason])),
        staff_path=f"/admin/market/conversations/{offer.conversation.id}",
    )
    return Sighting(offer.conversation.other_id(reporter.id), snapshot, seen.path)


def rating(_reporter: Customer, rating_id: int) -> Sighting:
    seen = public_rating(rating_id)
    path = f"{seen.seller.path}/ratings"
    snapshot = Snapshot(seen.seller.business_name, seen.review_text, ["★" * seen.rating])
    return Sighting(seen.customer_id, snapshot, path)


def _money(amount: int) -> str:
    return format_money(amount, Store.load().currency)
