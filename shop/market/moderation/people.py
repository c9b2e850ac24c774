"""Warning and banning. A ban is the store's own block of a customer, with a reason."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import func, select

from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.runtime import config
from shop.market.moderation import history
from shop.market.moderation.history import AlreadyDecided, Grounds
from shop.market.moderation.models import Act, Complaint, Decision
from shop.market.sellers.finding import seller_of
from shop.market.sellers.models import Seller
from shop.notices.models import Kind
from shop.notices.sending import notify, text_in_place_of_mail
from shop.shoppers.directory import CustomerAccess, access_changed, get_customer, set_access
from shop.staff.models import Staff

# A second warning so soon is two moderators answering the same thing, or a form sent twice.
BETWEEN_WARNINGS = timedelta(minutes=1)


@dataclass(frozen=True)
class Standing:
    user: Customer
    seller_profile: Seller | None
    warnings: int
    reports_against: int
    reports_made: int


def standing_of(customer_id: int) -> Standing:
    person, reports = get_customer(customer_id), select(func.count()).select_from(Complaint)
    return Standing(
        user=person,
        seller_profile=seller_of(person),
        warnings=history.warnings_given([person.id]).get(person.id, 0),
        reports_against=db.session.scalar(reports.filter_by(reported_user_id=person.id)) or 0,
        reports_made=db.session.scalar(reports.filter_by(reporter_id=person.id)) or 0,
    )


@atomic
def warn(staff: Staff, customer_id: int, given: Grounds) -> None:
    person = _locked_person(customer_id)
    warnings = select(Decision.id).filter_by(customer_id=person.id, action=Act.WARNED)
    if db.session.scalar(warnings.where(Decision.created_at > clock.now() - BETWEEN_WARNINGS)):
        detail = _("This person was warned a moment ago, so no second warning was sent.")
        raise Conflict("already_decided", _("Already decided"), detail=detail)
    give_warning(staff, person, given.reason)


def give_warning(staff: Staff, person: Customer, reason: str) -> None:
    _require_open(person)
    history.record(staff, person.id, Act.WARNED, person.id, person.display_name, reason)
    notify(person, Kind.MODERATION, lambda: _("A warning about your account"), "", body=reason)


@atomic
def ban(staff: Staff, customer_id: int, given: Grounds) -> None:
    _change_access(staff, customer_id, CustomerAccess(is_active=False, reason=given.reason))


@atomic
def lift_ban(staff: Staff, customer_id: int, given: Grounds) -> None:
    _change_access(staff, customer_id, CustomerAccess(is_active=True, reason=given.reason))


def _change_access(staff: Staff, customer_id: int, access: CustomerAccess) -> None:
    person = _locked_person(customer_id)
    _require_open(person)
    if person.is_active == access.is_active:
        raise AlreadyDecided
    set_access(staff, customer_id, access)


@access_changed.add
def _record_and_tell(staff: Staff, person: Customer, reason: str) -> None:
    """Whether it was done here or from the store's list of customers."""
    if not config.marketplace:
        return

    def title() -> str:
        if person.is_active:
            return _("You can use your account again")
        return _("Your account has been banned")

    act = Act.BAN_LIFTED if person.is_active else Act.BANNED
    history.remember(staff, person.id, act, person.id, "", reason)
    notify(person, Kind.MODERATION, title, "", body=reason)
    text_in_place_of_mail(person, title, reason)  # They are signed out, so would never see it.


def _locked_person(customer_id: int) -> Customer:
    person = get_customer(customer_id)
    lock(person)
    return person


def _require_open(person: Customer) -> None:
    if person.is_closed:
        raise Conflict("account_closed", _("The customer has closed this account"))
