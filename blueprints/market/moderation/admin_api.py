from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.listings.schemas import FullListingOut
from blueprints.market.moderation.schemas import (
    AdminListingsOut,
    AdminReportOut,
    AdminReportsOut,
    DecisionsOut,
    QueuesOut,
    StandingOut,
)
from blueprints.market.paging import MarketPagination
from shop.core.paging import Page, Paging
from shop.market.listings.finding import find_listing
from shop.market.listings.models import SellerListing
from shop.market.moderation import history, listings, people, reports
from shop.market.moderation.history import Grounds
from shop.market.moderation.queues import count_queues
from shop.shoppers.directory import get_customer
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_moderation_admin_api", __name__, url_prefix="/api/admin")


@bp.get("/market/queues")
@operation("Queues retrieved", permission=Permission.MODERATION)
def get_queues() -> QueuesOut:
    """How many sellers, listings and reports are waiting."""
    return QueuesOut.of(count_queues())


@bp.get("/reports")
@operation("Reports retrieved", permission=Permission.MODERATION)
def list_reports(query: reports.ReportSearch) -> AdminReportsOut:
    """Customers' reports, newest first. With `status=pending` they are a queue, oldest first."""
    page = reports.search_reports(query)
    return AdminReportsOut(reports=page.items, pagination=MarketPagination.of(page))


@bp.get("/reports/<id:report_id>")
@operation("Report retrieved", permission=Permission.MODERATION)
def get_report(report_id: int) -> AdminReportOut:
    """One report, with what the reporter saw."""
    return AdminReportOut.of(reports.get_report(report_id))


@bp.put("/reports/<id:report_id>/resolve")
@operation("Report resolved", permission=Permission.MODERATION)
def resolve_report(report_id: int, body: reports.Resolution, staff: Staff) -> AdminReportOut:
    """Dismiss a report, warn or ban the person, or remove the thing. 409 if it is decided."""
    return AdminReportOut.of(reports.resolve(staff, report_id, body))


@bp.get("/listings")
@operation("Listings retrieved", permission=Permission.MODERATION)
def list_listings(query: listings.StaffListingSearch) -> AdminListingsOut:
    """Listings in any state, newest first."""
    return _listed(listings.search_listings(query))


@bp.get("/listings/pending")
@operation("Listings retrieved", permission=Permission.MODERATION)
def list_waiting_listings(query: Paging) -> AdminListingsOut:
    """Listings that wait for a decision, oldest first."""
    return _listed(listings.waiting_listings(query))


@bp.get("/listings/<id:listing_id>")
@operation("Listing retrieved", permission=Permission.MODERATION)
def get_listing(listing_id: int) -> FullListingOut:
    """One listing, in any state."""
    return FullListingOut.of(find_listing(listing_id))


@bp.put("/listings/<id:listing_id>/approve")
@operation("Listing approved", permission=Permission.MODERATION)
def approve_listing(
    listing_id: int, body: listings.ListingApproval, staff: Staff
) -> FullListingOut:
    """Publish a listing that is in review."""
    return FullListingOut.of(listings.approve(staff, listing_id, body))


@bp.put("/listings/<id:listing_id>/correct")
@operation("Listing updated", permission=Permission.MODERATION)
def correct_listing(
    listing_id: int, body: listings.ListingCorrection, staff: Staff
) -> FullListingOut:
    """Mend a listing's words, category or place, or remove photos. Its status stays."""
    return FullListingOut.of(listings.correct(staff, listing_id, body))


@bp.put("/listings/<id:listing_id>/deny")
@operation("Listing denied", permission=Permission.MODERATION)
def deny_listing(listing_id: int, body: Grounds, staff: Staff) -> FullListingOut:
    """Send a listing that is in review back to its seller."""
    return FullListingOut.of(listings.deny(staff, listing_id, body))


@bp.put("/listings/<id:listing_id>/remove")
@operation("Listing removed", permission=Permission.MODERATION)
def remove_listing(listing_id: int, body: Grounds, staff: Staff) -> FullListingOut:
    """Take a listing down. It can come back only through review."""
    return FullListingOut.of(listings.remove(staff, listing_id, body))


@bp.get("/people/<id:customer_id>")
@operation("Person retrieved", permission=Permission.MODERATION)
def get_standing(customer_id: int) -> StandingOut:
    """A customer's seller profile, and how often they were warned and reported."""
    return StandingOut.of(people.standing_of(customer_id))


@bp.get("/people/<id:customer_id>/history")
@operation("History retrieved", permission=Permission.MODERATION)
def list_decisions(customer_id: int, query: Paging) -> DecisionsOut:
    """What staff have decided about a customer, newest first."""
    page = history.history_of(get_customer(customer_id).id, query)
    return DecisionsOut(decisions=page.items, pagination=MarketPagination.of(page))


@bp.put("/people/<id:customer_id>/warn")
@operation("Warning sent", permission=Permission.MODERATION)
def warn(customer_id: int, body: Grounds, staff: Staff) -> StandingOut:
    """Warn a customer. 409 within a minute of their last warning."""
    people.warn(staff, customer_id, body)
    return StandingOut.of(people.standing_of(customer_id))


@bp.put("/people/<id:customer_id>/ban")
@operation("Person banned", permission=Permission.MODERATION)
def ban(customer_id: int, body: Grounds, staff: Staff) -> StandingOut:
    """Disable an account, end its logins and hide its listings. 409 if already banned."""
    people.ban(staff, customer_id, body)
    return StandingOut.of(people.standing_of(customer_id))


@bp.put("/people/<id:customer_id>/lift-ban")
@operation("Ban lifted", permission=Permission.MODERATION)
def lift_ban(customer_id: int, body: Grounds, staff: Staff) -> StandingOut:
    """Let a banned customer sign in again, and show their listings."""
    people.lift_ban(staff, customer_id, body)
    return StandingOut.of(people.standing_of(customer_id))


def _listed(page: Page[SellerListing]) -> AdminListingsOut:
    found = [FullListingOut.of(each) for each in page.items]
    return AdminListingsOut(listings=found, pagination=MarketPagination.of(page))
