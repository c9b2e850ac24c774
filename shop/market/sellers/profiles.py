"""What a customer does: apply to sell, apply again, and edit their profile."""

from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import select

from shop.accounts.customers import lock, require_active
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db, locked
from shop.core.errors import Conflict
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.inputs import Changes, Input, Text
from shop.core.store import Store
from shop.core.text import words
from shop.market.sellers import vetting
from shop.market.sellers.finding import SellerMissing
from shop.market.sellers.models import Seller, SellerKind, SellerStatus
from shop.market.settings import MarketSettings
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic

LONGEST_BIO = 1000


def _a_name_of_their_own(name: str) -> str:
    if not words(name):
        raise ValueError(_("Use a name with letters or digits in it."))
    if "".join(words(name)) == "".join(words(Store.load().name)):
        raise ValueError(_("That is the store's own name. Choose another."))
    return name


class SellerApplication(Input):
    kind: SellerKind = SellerKind.INDIVIDUAL
    business_name: Annotated[str, Text(100), AfterValidator(_a_name_of_their_own)] = Field(
        description="The name buyers see.", examples=["Tunde Phones"]
    )
    location_city: Annotated[str, Text(100, required=False)] = ""
    location_district: Annotated[str, Text(100, required=False)] = ""
    bio: Annotated[str, Text(LONGEST_BIO, required=False, multiline=True)] = ""


class SellerChanges(Changes, SellerApplication):
    pass


@atomic
def apply_to_sell(customer: Customer, given: SellerApplication) -> Seller:
    """Someone who was rejected applies again with the same profile."""
    _lock_applicant(customer)
    seller = _locked_profile(customer)
    if seller is None:
        seller = Seller(customer=customer, status=SellerStatus.PENDING, **dict(given))
        db.session.add(seller)
        db.session.flush()
        if MarketSettings.load().approve_sellers_at_once:
            vetting.approve(seller)
    elif seller.status is SellerStatus.REJECTED:
        # Never approved at once, or a rejection could be undone by the person rejected.
        for name, value in given:
            setattr(seller, name, value)
        seller.status, seller.rejection_reason = SellerStatus.PENDING, ""
        seller.submitted_at, seller.revision = clock.now(), seller.revision + 1
    else:
        raise Conflict("already_a_seller", _("You already have a seller profile"))
    _tell_staff(seller)
    return seller


@atomic
def change_profile(customer: Customer, changes: SellerChanges) -> Seller:
    """An approved seller trades under their old name until staff approve the new one."""
    _lock_applicant(customer)
    seller, given = _locked_profile(customer), changes.given()
    if seller is None:
        raise SellerMissing
    was_waiting = seller.is_waiting
    if "business_name" in given and seller.status is SellerStatus.APPROVED:
        given |= _renaming(seller, given.pop("business_name"))
    if changed := {name: value for name, value in given.items() if getattr(seller, name) != value}:
        for name, value in changed.items():
            setattr(seller, name, value)
        seller.revision += 1
    if seller.is_waiting and not was_waiting:
        seller.submitted_at, seller.rejection_reason = clock.now(), ""
        _tell_staff(seller)
    return seller


def _renaming(seller: Seller, name: str) -> dict[str, str]:
    is_unchecked = MarketSettings.load().approve_sellers_at_once
    if is_unchecked or words(name) == words(seller.business_name):
        return {"business_name": name, "proposed_name": ""}
    return {"proposed_name": name}


def _lock_applicant(customer: Customer) -> None:
    lock(customer)
    require_active(customer)  # They may have been banned while this request waited.


def _locked_profile(customer: Customer) -> Seller | None:
    return db.session.scalar(locked(select(Seller).filter_by(customer_id=customer.id)))


def _tell_staff(seller: Seller) -> None:
    with speaking(STAFF_LANGUAGE):
        if seller.proposed_name:
            message = _("%(name)s has asked for a new name", name=seller.business_name)
        elif seller.is_waiting:
            message = _("%(name)s has applied to sell", name=seller.business_name)
        else:
            message = _("%(name)s has started selling", name=seller.business_name)
        notify_staff(Topic.SELLER_APPLIED, message, applicant_id=seller.customer_id)
