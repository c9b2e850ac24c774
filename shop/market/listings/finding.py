"""One listing, or a page of them, for whoever may see it."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Select, case, func, select
from sqlalchemy.orm import joinedload, selectinload, undefer
from sqlalchemy.orm.interfaces import ORMOption

from shop.accounts.models import Customer
from shop.catalog.models import Product
from shop.core.database import db, locked
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.paging import Page, Paging, paginate_by_id
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.sellers.finding import lock_seller
from shop.market.sellers.models import Seller


class ListingMissing(NotFound):
    def __init__(self) -> None:
        detail = _("This listing is no longer available.")
        super().__init__("listing_not_found", _("Listing not found"), detail=detail)


class OwnListings(Paging):
    status: ListingStatus | None = None


def find_listing(listing_id: int) -> SellerListing:
    """In any state."""
    if found := listings_where(SellerListing.id == listing_id):
        return found[0]
    raise ListingMissing


def public_listing(listing_id: int) -> SellerListing:
    listing = find_listing(listing_id)
    if not listing.is_public:
        raise ListingMissing
    return listing


def readable_listing(customer: Customer | None, listing_id: int) -> SellerListing:
    listing = find_listing(listing_id)
    if not (listing.is_readable or is_owner(customer, listing)):
        raise ListingMissing
    return listing


def own_listing(seller: Seller, listing_id: int) -> SellerListing:
    listing = find_listing(listing_id)
    if listing.seller_id != seller.id:
        raise ListingMissing
    return listing


def is_owner(customer: Customer | None, listing: SellerListing) -> bool:
    return customer is not None and listing.seller.customer_id == customer.id


def lock_listing(listing_id: int) -> SellerListing:
    """Its seller is locked first, so that counting their listings is safe too."""
    seller_id = db.session.scalar(select(SellerListing.seller_id).filter_by(id=listing_id))
    if seller_id is None:
        raise ListingMissing
    lock_seller(seller_id)
    return db.session.scalars(locked(select(SellerListing).filter_by(id=listing_id))).one()


def listings_where(*conditions: ColumnElement[bool]) -> Sequence[SellerListing]:
    query = select(SellerListing).where(*conditions).order_by(SellerListing.id)
    return db.session.scalars(query.options(*_in_full())).all()


def page_of(query: Select[SellerListing], paging: Paging) -> Page[SellerListing]:
    return paginate_by_id(query, paging, *_in_full())


def listings_of_seller(seller: Seller, paging: Paging) -> Page[SellerListing]:
    """The public ones, newest first."""
    query = select(SellerListing).filter_by(seller_id=seller.id).where(SellerListing.public())
    newest = SellerListing.published_at.desc(), SellerListing.id.desc()
    return page_of(query.order_by(*newest), paging)


def own_listings(seller: Seller, wanted: OwnListings) -> Page[SellerListing]:
    """Archived ones only when asked for."""
    current = SellerListing.status != ListingStatus.ARCHIVED
    shown = SellerListing.in_state(wanted.status) if wanted.status else current
    query = select(SellerListing).filter_by(seller_id=seller.id).where(shown)
    return page_of(query.order_by(SellerListing.id.desc()), wanted)


def counts_by_status(seller: Seller) -> Counter[ListingStatus]:
    counts = [func.count(case((SellerListing.in_state(each), 1))) for each in ListingStatus]
    row = db.session.execute(select(*counts).where(SellerListing.seller_id == seller.id)).one()
    return Counter(dict(zip(ListingStatus, row, strict=True)))


def places_used(seller: Seller) -> int:
    """A listing in review has a place kept for it under the seller's limit."""
    counts = counts_by_status(seller)
    return counts[ListingStatus.ACTIVE] + counts[ListingStatus.IN_REVIEW]


def _in_full() -> tuple[ORMOption, ...]:
    product = joinedload(SellerListing.product, innerjoin=True)
    return (
        product.selectinload(Product.variants),
        product.selectinload(Product.images),
        joinedload(SellerListing.seller, innerjoin=True).joinedload(Seller.customer),
        selectinload(SellerListing.attribute_values),
        undefer(SellerListing.views),
        undefer(SellerListing.favorite_count),
    )
