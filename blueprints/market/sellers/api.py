from flask import Blueprint

from blueprints.core.limits import limiter
from blueprints.core.operations import operation
from blueprints.market.sellers.forms import PROFILE_WRITES
from blueprints.market.sellers.schemas import OwnSellerProfileOut, SellerProfileOut
from shop.accounts.models import Customer
from shop.market.sellers import profiles
from shop.market.sellers.finding import own_seller, public_seller

bp = Blueprint("market_sellers_api", __name__, url_prefix="/api/seller-profiles")


@bp.post("")
@limiter.limit(PROFILE_WRITES)
@operation("Application received", status=201)
def apply_to_sell(body: profiles.SellerApplication, customer: Customer) -> OwnSellerProfileOut:
    """Apply to sell, or apply again after a rejection. 409 for anyone else with a profile."""
    return OwnSellerProfileOut.of(profiles.apply_to_sell(customer, body))


@bp.get("/me")
@operation("Seller profile retrieved")
def get_own_profile(customer: Customer) -> OwnSellerProfileOut:
    """Your seller profile, whatever the state of the application."""
    return OwnSellerProfileOut.of(own_seller(customer))


@bp.patch("/me")
@limiter.limit(PROFILE_WRITES)
@operation("Seller profile updated")
def change_own_profile(body: profiles.SellerChanges, customer: Customer) -> OwnSellerProfileOut:
    """Edit your seller profile.

    An approved seller's new `business_name` waits for staff as `proposed_name`. Send the current
    name to withdraw it.
    """
    return OwnSellerProfileOut.of(profiles.change_profile(customer, body))


@bp.get("/<id:seller_id>")
@operation("Seller profile retrieved")
def get_profile(seller_id: int) -> SellerProfileOut:
    """An approved seller's public profile."""
    return SellerProfileOut.of(public_seller(seller_id))
