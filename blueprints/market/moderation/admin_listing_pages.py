from flask import Blueprint, flash, render_template
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market.listings.finding import find_listing
from shop.market.moderation import listings
from shop.market.moderation.history import Grounds
from shop.staff.roles import Permission

QUEUE = "/admin/market/listings"

bp = Blueprint("market_listing_review", __name__, url_prefix=QUEUE)


@bp.get("")
@requires(Permission.MODERATION)
def queue() -> str:
    page = listings.waiting_listings(parse_query(Paging, per_page=10))
    return render_template("market/moderation/listing_queue.html", page=page)


@bp.get("/all")
@requires(Permission.MODERATION)
def list_listings() -> str:
    search = parse_query(listings.StaffListingSearch)
    page = listings.search_listings(search)
    return render_template("market/moderation/listings.html", page=page, search=search)


@bp.get("/<id:listing_id>")
@requires(Permission.MODERATION)
def show_listing(listing_id: int) -> str:
    return render_template("market/moderation/one_listing.html", listing=find_listing(listing_id))


@bp.post("/<id:listing_id>/approve")
@requires(Permission.MODERATION)
def approve(listing_id: int) -> Response:
    listing = listings.approve(
        signed_in_staff(), listing_id, parse_posted(listings.ListingApproval)
    )
    flash(_("“%(title)s” is approved.", title=listing.title), "success")
    return go_back(QUEUE)


@bp.post("/<id:listing_id>/deny")
@requires(Permission.MODERATION)
def deny(listing_id: int) -> Response:
    listing = listings.deny(signed_in_staff(), listing_id, parse_posted(Grounds))
    flash(_("“%(title)s” is denied.", title=listing.title), "success")
    return go_back(QUEUE)


@bp.post("/<id:listing_id>/remove")
@requires(Permission.MODERATION)
def remove(listing_id: int) -> Response:
    listing = listings.remove(signed_in_staff(), listing_id, parse_posted(Grounds))
    flash(_("“%(title)s” is removed.", title=listing.title), "success")
    return go_back(QUEUE)
