"""What staff do with sellers: the queue of applications and new names, and listing limits."""

from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import Select, select
from sqlalchemy.orm import joinedload

from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.core.database import atomic
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Blankable, Id, Input, Text
from shop.core.paging import Page, Paging, paginate
from shop.core.text import fold
from shop.market.moderation import history
from shop.market.moderation.history import AlreadyDecided, ChangedSinceRead, OptionalWhy, Why
from shop.market.moderation.models import Act
from shop.market.sellers import vetting
from shop.market.sellers.finding import get_seller, lock_seller
from shop.market.sellers.models import Seller
from shop.market.settings import ListingLimit
from shop.staff.audit import audit
from shop.staff.models import Staff


class SellerSearch(Paging):
    q: Annotated[str, Text(100, required=False)] = Field("", description="Seller name or email.")
    status: Literal["pending", "approved", "rejected", "banned"] | None = None


class SellerApproval(Input):
    reason: OptionalWhy = ""
    revision: Id | None = Field(None, description="The one you read: 409 if edited since.")


class SellerRejection(SellerApproval):
    reason: Why = Field(description="Recorded, and shown to the applicant.")


class LimitChange(Input):
    listing_limit: Annotated[ListingLimit | None, Blankable] = Field(
        description="Null gives them the store's usual limit."
    )


def waiting_sellers(paging: Paging) -> Page[Seller]:
    queue = _with_accounts().where(Seller.waiting())
    return paginate(queue.order_by(Seller.submitted_at, Seller.id), paging)


def search_sellers(search: SellerSearch) -> Page[Seller]:
    query = _with_accounts().where(Seller.customer.has(Customer.closed_at.is_(None)))
    if search.q:
        named = Seller.folded_name.contains(fold(search.q), autoescape=True)
        query = query.where(named | Seller.customer.has(Customer.email == search.q.lower()))
    if search.status == "banned":
        query = query.where(Seller.customer.has(~Customer.is_active))
    elif search.status:
        query = query.where(Seller.status == search.status, Seller.customer.has(Customer.is_active))
    return paginate(query.order_by(Seller.id.desc()), search)


@atomic
def approve_seller(staff: Staff, seller_id: int, given: SellerApproval) -> Seller:
    seller = _lock_waiting(seller_id, given)
    _record(
        staff, seller, Act.NAME_APPROVED if seller.proposed_name else Act.SELLER_APPROVED, given
    )
    vetting.approve(seller)
    return seller


@atomic
def reject_seller(staff: Staff, seller_id: int, given: SellerRejection) -> Seller:
    seller = _lock_waiting(seller_id, given)
    _record(
        staff, seller, Act.NAME_REJECTED if seller.proposed_name else Act.SELLER_REJECTED, given
    )
    vetting.reject(seller, given.reason)
    return seller


@atomic
def change_limit(staff: Staff, seller_id: int, given: LimitChange) -> Seller:
    """Listings already over a lower limit stay up. The seller can add none until under it."""
    seller = lock_seller(seller_id)
    if seller.own_listing_limit != given.listing_limit:
        before = {"listing_limit": seller.listing_limit}
        seller.own_listing_limit = given.listing_limit
        after, act = {"listing_limit": seller.listing_limit}, Act.LIMIT_CHANGED
        audit(staff, act, seller.id, seller.business_name, before=before, after=after)
        label = f"{before['listing_limit']} → {after['listing_limit']}"
        history.remember(staff, seller.customer_id, act, seller.id, label)
    return seller


def _with_accounts() -> Select[Seller]:
    return select(Seller).options(joinedload(Seller.customer))


def _lock_waiting(seller_id: int, given: SellerApproval) -> Seller:
    lock(get_seller(seller_id).customer)
    seller = lock_seller(seller_id)
    if not seller.is_waiting:
        raise AlreadyDecided
    if not seller.customer.is_active:
        raise Conflict("account_disabled", _("This person's account is banned or closed"))
    if given.revision not in (None, seller.revision):
        raise ChangedSinceRead
    return seller


def _record(staff: Staff, seller: Seller, act: Act, given: SellerApproval) -> None:
    label = " → ".join(filter(None, (seller.business_name, seller.proposed_name)))
    history.record(staff, seller.customer_id, act, seller.id, label, given.reason)
