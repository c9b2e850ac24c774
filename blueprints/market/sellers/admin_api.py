from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.paging import MarketPagination
from blueprints.market.sellers.schemas import (
    AdminSellerProfileOut,
    AdminSellerProfilesOut,
    MarketSettingsOut,
)
from shop.core.paging import Page, Paging
from shop.market import settings
from shop.market.moderation import applications
from shop.market.sellers.finding import get_seller
from shop.market.sellers.models import Seller
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_sellers_admin_api", __name__, url_prefix="/api/admin")


@bp.get("/seller-profiles")
@operation("Seller profiles retrieved", permission=Permission.MODERATION)
def list_sellers(query: applications.SellerSearch) -> AdminSellerProfilesOut:
    """Sellers and applicants, newest first."""
    return _listed(applications.search_sellers(query))


@bp.get("/seller-profiles/pending")
@operation("Seller profiles retrieved", permission=Permission.MODERATION)
def list_waiting_sellers(query: Paging) -> AdminSellerProfilesOut:
    """Applications and new names that wait for a decision, oldest first."""
    return _listed(applications.waiting_sellers(query))


@bp.get("/seller-profiles/<id:seller_id>")
@operation("Seller profile retrieved", permission=Permission.MODERATION)
def get_seller_profile(seller_id: int) -> AdminSellerProfileOut:
    """One seller or applicant."""
    return AdminSellerProfileOut.of(get_seller(seller_id))


@bp.put("/seller-profiles/<id:seller_id>/approve")
@operation("Seller approved", permission=Permission.MODERATION)
def approve_seller(
    seller_id: int, body: applications.SellerApproval, staff: Staff
) -> AdminSellerProfileOut:
    """Approve an application or a new name. 409 if neither is waiting."""
    return AdminSellerProfileOut.of(applications.approve_seller(staff, seller_id, body))


@bp.put("/seller-profiles/<id:seller_id>/reject")
@operation("Seller rejected", permission=Permission.MODERATION)
def reject_seller(
    seller_id: int, body: applications.SellerRejection, staff: Staff
) -> AdminSellerProfileOut:
    """Reject an application or a new name. An approved seller carries on under their old name."""
    return AdminSellerProfileOut.of(applications.reject_seller(staff, seller_id, body))


@bp.patch("/seller-profiles/<id:seller_id>/listing-limit")
@operation("Listing limit updated", permission=Permission.MODERATION)
def change_listing_limit(
    seller_id: int, body: applications.LimitChange, staff: Staff
) -> AdminSellerProfileOut:
    """Give a seller their own limit on listings. Those already up stay up."""
    return AdminSellerProfileOut.of(applications.change_limit(staff, seller_id, body))


@bp.get("/market/settings")
@operation("Marketplace settings retrieved", permission=Permission.SETTINGS)
def get_market_settings() -> MarketSettingsOut:
    """The commission, the listing limit and lifetime, and what is approved at once."""
    return MarketSettingsOut.of(settings.MarketSettings.load())


@bp.patch("/market/settings")
@operation("Marketplace settings updated", permission=Permission.SETTINGS)
def change_market_settings(body: settings.MarketSettingsChanges, staff: Staff) -> MarketSettingsOut:
    """Change the marketplace's terms."""
    return MarketSettingsOut.of(settings.change_settings(staff, body))


def _listed(page: Page[Seller]) -> AdminSellerProfilesOut:
    return AdminSellerProfilesOut(profiles=page.items, pagination=MarketPagination.of(page))
