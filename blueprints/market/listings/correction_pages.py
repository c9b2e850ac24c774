from flask import Blueprint, flash, redirect, request
from werkzeug.wrappers import Response
from wtforms import HiddenField, StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.listings.fields import CategoryField, choice_field
from blueprints.market.listings.forms import stored_values
from blueprints.market.places.picker import LocationField
from shop.core.i18n import _, _l
from shop.market.conditions import CONDITION_NAMES
from shop.market.listings.finding import find_listing
from shop.market.listings.inputs import ListingWords
from shop.market.moderation.listings import ListingCorrection, correct
from shop.staff.roles import Permission

HOME = "/admin/market/listings"

bp = Blueprint("market_listing_correction", __name__, url_prefix=HOME)


class CorrectionForm(Form):
    title = StringField(_l("Title"))
    description = TextAreaField(_l("Description"))
    category_id = CategoryField(_l("Category"), _l("Choose a category"))
    location_id = LocationField(_l("Where"))
    condition = choice_field(_l("Condition"), _l("Choose one"), CONDITION_NAMES)
    price_text = StringField(_l("Note on the price"))
    reason = TextAreaField(_l("Why? The seller will read this."))
    version = HiddenField()


@bp.route("/<id:listing_id>/correct", methods=["GET", "POST"])
@requires(Permission.MODERATION)
def correct_listing(listing_id: int) -> Response:
    listing = find_listing(listing_id)
    form = CorrectionForm(data=stored_values(listing) | {"version": listing.version})
    unwanted = request.form.getlist("remove_image_ids")
    if form.is_submitted():
        with form.showing_errors():
            typed = request.form.keys() & ListingWords.model_fields.keys()
            changes = {name: request.form[name] for name in typed}
            given = form.parse(ListingCorrection, changes=changes | {"remove_image_ids": unwanted})
            correct(signed_in_staff(), listing_id, given)
            flash(_("Saved. The seller has been told."), "success")
            return redirect(f"{HOME}/{listing_id}", 303)
    return form.render("market/listings/correct.html", listing=listing, unwanted=unwanted)
