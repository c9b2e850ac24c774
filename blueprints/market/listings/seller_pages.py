from flask import Blueprint, flash, redirect, render_template, request
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.forms import parse_query
from blueprints.core.security import accepts_upload
from blueprints.market import signed_in_seller
from blueprints.market.listings.forms import ListingForm, listing_form
from blueprints.market.listings.limits import edits_listing
from blueprints.market.listings.seller_api import ANY_STEP
from shop.core.i18n import _, _l
from shop.market.listings import editing, finding
from shop.market.listings.inputs import ListingChanges, NewListing
from shop.market.listings.models import ListingStatus
from shop.market.listings.photo_files import MAX_PHOTOS
from shop.market.listings.states import require_room
from shop.market.listings.steps import ListingStep, take_step
from shop.media.images import MAX_IMAGE_BYTES

HOME = "/sell/listings"
OUTCOMES = {
    ListingStatus.IN_REVIEW: _l("Sent for review. We will tell you when it is live."),
    ListingStatus.ACTIVE: _l("Your listing is live."),
    ListingStatus.PAUSED: _l("Paused. Buyers cannot see it until you resume it."),
    ListingStatus.SOLD: _l("Marked as sold. If you have another, choose Sell again."),
    ListingStatus.ARCHIVED: _l("Archived. You can restore it from the Archived tab."),
}

bp = Blueprint("market_seller_listings", __name__, url_prefix=HOME)


@bp.get("")
def list_own() -> str:
    seller, wanted = signed_in_seller(), parse_query(finding.OwnListings)
    return render_template(
        "market/listings/own.html",
        seller=seller,
        wanted=wanted,
        page=finding.own_listings(seller, wanted),
        counts=finding.counts_by_status(seller),
    )


@bp.route("/new", methods=["GET", "POST"])
@accepts_upload(MAX_PHOTOS * MAX_IMAGE_BYTES)
@edits_listing
def create() -> Response:
    seller = signed_in_seller()
    chosen = {name: request.args.get(name) for name in ("listing_type", "category_id")}
    form = listing_form(None, **{name: value for name, value in chosen.items() if value})
    with form.showing_errors():
        require_room(seller)  # Said before they type anything.
        if _is_saving(form):
            listing = editing.create_listing(seller, form.read(NewListing), form.photos.urls)
            flash(str(OUTCOMES[listing.status]), "success")
            return redirect(HOME, 303)
    if form.is_submitted() or chosen["listing_type"]:
        return form.render("market/listings/form.html")
    form.status = 200
    return form.render("market/listings/start.html")


@bp.route("/<id:listing_id>", methods=["GET", "POST"])
@accepts_upload(MAX_PHOTOS * MAX_IMAGE_BYTES)
@edits_listing
def edit(listing_id: int) -> Response:
    seller = signed_in_seller()
    form = listing_form(finding.own_listing(seller, listing_id))
    if _is_saving(form):
        with form.showing_errors():
            changes = form.read(ListingChanges)
            listing = editing.change_listing(seller, listing_id, changes, form.photos.urls)
            is_waiting = listing.status is ListingStatus.IN_REVIEW
            flash(str(OUTCOMES[listing.status]) if is_waiting else _("Saved."), "success")
            return redirect(HOME, 303)
    return form.render("market/listings/form.html")


@bp.post(f"/<id:listing_id>/{ANY_STEP}")
@edits_listing
def step_listing(listing_id: int, step: str) -> Response:
    listing = take_step(signed_in_seller(), listing_id, ListingStep(step))
    flash(str(OUTCOMES[listing.status]), "success")
    return go_back(HOME)


def _is_saving(form: ListingForm) -> bool:
    """The form's other button only redraws it for another category or type."""
    return form.is_submitted() and "redraw" not in request.form
