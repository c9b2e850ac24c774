"""Searches a customer keeps, and the notice they get when a new listing matches one."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from typing import Annotated
from urllib.parse import parse_qsl

from pydantic import Field
from sqlalchemy import delete, func, select, update

from shop.accounts.customers import lock, require_active
from shop.accounts.models import Customer
from shop.catalog.menu import category_menu
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict, Invalid, NotFound
from shop.core.i18n import _
from shop.core.inputs import Changes, Input, Name, Text
from shop.core.outbox import enqueue, job
from shop.market.listings.browsing import listings_meeting
from shop.market.listings.filters import Criteria
from shop.market.listings.models import SavedSearch, SellerListing
from shop.market.places.atlas import atlas
from shop.notices.models import Kind, Notice
from shop.notices.sending import notify

MOST_SAVED = 20
NOTICES_A_DAY = 10
CUSTOMERS_AT_A_TIME = 100


class NewSavedSearch(Input):
    filters: Criteria = Field(description="As for `GET /api/listings`, `attr.<key>` included.")
    name: Annotated[str, Text(100, required=False)] = Field("", examples=["Cars in Lagos"])
    notify: bool = True


class SavedSearchChanges(Changes):
    name: Name
    notify: bool


def searches_of(customer: Customer) -> Sequence[SavedSearch]:
    theirs = select(SavedSearch).filter_by(customer_id=customer.id)
    return db.session.scalars(theirs.order_by(SavedSearch.id.desc())).all()


@atomic
def save_search(customer: Customer, new: NewSavedSearch) -> SavedSearch:
    """Saving the same filters again changes nothing."""
    lock(customer)
    require_active(customer)
    query, saved = new.filters.as_query(), searches_of(customer)
    if not query:
        raise Invalid(filters=_("Search for something, or choose a filter, before you save."))
    if same := next((each for each in saved if each.query == query), None):
        return same
    if len(saved) >= MOST_SAVED:
        detail = _("You can keep %(n)d searches. Delete one first.", n=MOST_SAVED)
        raise Conflict("saved_searches_full", _("Too many saved searches"), detail=detail)
    name = new.name or _name_for(new.filters)
    search = SavedSearch(customer_id=customer.id, name=name, query=query, notify=new.notify)
    db.session.add(search)
    return search


@atomic
def change_search(customer: Customer, search_id: int, changes: SavedSearchChanges) -> SavedSearch:
    lock(customer)
    search = _own(customer, search_id)
    for name, value in changes.given().items():
        setattr(search, name, value)
    return search


@atomic
def delete_search(customer: Customer, search_id: int) -> None:
    lock(customer)
    db.session.delete(_own(customer, search_id))


def forget_searches(customer: Customer) -> None:
    rows_changed(delete(SavedSearch).filter_by(customer_id=customer.id))


def announce_later(listing: SellerListing) -> None:
    if db.session.scalar(select(SavedSearch.id).filter_by(notify=True).limit(1)):
        listing.announced_up_to = 0
        enqueue(announce, {"listing_id": listing.id})


@job("listings.announce", lease=timedelta(minutes=10))
def announce(listing_id: int) -> None:
    """A batch of customers at a time. The listing records how far it has got."""

    @cache
    def is_match(query: str) -> bool:
        meeting = listings_meeting(Criteria.parse(dict(parse_qsl(query))))
        this_one = meeting.with_only_columns(SellerListing.id).where(SellerListing.id == listing_id)
        return db.session.scalar(this_one) is not None

    progress = select(SellerListing.announced_up_to).filter_by(id=listing_id)
    while (after := db.session.scalar(progress)) is not None:
        searches = _next_searches(after)
        matches = {each.customer_id: each.name for each in searches if is_match(each.query)}
        _tell(listing_id, matches, after, searches[-1].customer_id if searches else None)


def _next_searches(after_customer_id: int) -> Sequence[SavedSearch]:
    waiting = SavedSearch.notify & (SavedSearch.customer_id > after_customer_id)
    customers = select(SavedSearch.customer_id).where(waiting).distinct()
    ids = db.session.scalars(customers.order_by(SavedSearch.customer_id).limit(CUSTOMERS_AT_A_TIME))
    theirs = select(SavedSearch).where(waiting, SavedSearch.customer_id.in_(ids.all()))
    return db.session.scalars(theirs.order_by(SavedSearch.customer_id, SavedSearch.id)).all()


@atomic
def _tell(listing_id: int, names: dict[int, str], after: int, up_to: int | None) -> None:
    still_there = update(SellerListing).filter_by(id=listing_id, announced_up_to=after)
    if not rows_changed(still_there.values(announced_up_to=up_to)):
        return  # Another worker has told this batch.
    listing = db.session.get_one(SellerListing, listing_id)
    told_enough = (
        select(Notice.customer_id)
        .where(Notice.customer_id.in_(names), Notice.kind == Kind.SAVED_SEARCH)
        .where(Notice.created_at > clock.now() - timedelta(days=1))
        .group_by(Notice.customer_id)
        .having(func.count() >= NOTICES_A_DAY)
    )
    wanted = names.keys() - {listing.seller.customer_id, *db.session.scalars(told_enough)}
    customers = select(Customer).where(Customer.id.in_(wanted), Customer.is_active)
    for customer in db.session.scalars(customers).all():
        _tell_one(customer, names[customer.id], listing)


def _tell_one(customer: Customer, name: str, listing: SellerListing) -> None:
    notify(
        customer,
        Kind.SAVED_SEARCH,
        lambda: _("A new listing matches your search “%(name)s”", name=name),
        listing.path,
        body=listing.title,
        listing_id=listing.id,
    )


def _own(customer: Customer, search_id: int) -> SavedSearch:
    theirs = select(SavedSearch).filter_by(id=search_id, customer_id=customer.id)
    if search := db.session.scalar(theirs):
        return search
    raise NotFound("saved_search_not_found", _("Saved search not found"))


def _name_for(criteria: Criteria) -> str:
    branch = category_menu().by_id.get(criteria.category_id)
    place = atlas().by_id.get(criteria.location_id)
    parts = [criteria.search, branch.name if branch else "", place.label if place else ""]
    return " · ".join(filter(None, parts))[:100] or _("My search")
