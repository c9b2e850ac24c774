"""The form for adding or changing a listing. Its questions follow the category."""

from collections.abc import Sequence
from typing import Any, TypeVar

from flask import request
from wtforms import HiddenField, SelectField, StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.market.listings.fields import CategoryField, answer_field, choice_field, choices_of
from blueprints.market.listings.photo_tray import PhotoTray
from blueprints.market.places.picker import LocationField
from shop.core.errors import Invalid, ShopError
from shop.core.i18n import _, _l
from shop.core.money import json_amount
from shop.market.conditions import CONDITION_NAMES
from shop.market.listings.answers import questions_for, read_answers
from shop.market.listings.attribute_models import Attribute
from shop.market.listings.inputs import NewListing
from shop.market.listings.models import ListingType, SellerListing
from shop.market.listings.wording import TYPE_NAMES

Parsed = TypeVar("Parsed", bound=NewListing)


class ListingForm(Form):
    listing_type = SelectField(_l("Type"), choices=choices_of(TYPE_NAMES), default="sale")
    category_id = CategoryField(_l("Category"), _l("Choose a category"))
    title = StringField(_l("Title"))
    description = TextAreaField(_l("Description"))
    price = StringField(_l("Price"))
    price_text = StringField(_l("Note on the price"))
    condition = choice_field(_l("Condition"), _l("Choose one"), CONDITION_NAMES)
    quantity = StringField(_l("How many"), default="1")
    previous_quantity = HiddenField()
    location_id = LocationField(_l("Where"))
    contact_phone = StringField(_l("Phone"))
    contact_email = StringField(_l("Email"))

    listing: SellerListing | None
    chosen_category_id: int | None
    questions: Sequence[Attribute]
    photos: PhotoTray

    @property
    def is_goods(self) -> bool:
        return self.listing_type.data in (ListingType.SALE, ListingType.RENT)

    def field_for(self, attribute: Attribute) -> Any:
        return self[_name(attribute)]

    def read(self, kind: type[Parsed]) -> Parsed:
        """Refuses with all that is wrong at once, because each try is slow on a phone."""
        answers = {each.key: (self.field_for(each).data or "").strip() for each in self.questions}
        # A field that this type of listing does not show is not sent, and stays as it is.
        typed = {name: request.form[name] for name in self.data if name in request.form}
        values: dict[str, object] = {**typed, "attributes": answers}
        values["price"] = typed.get("price", "").strip() or 0
        if not self.is_goods:
            values["condition"] = None
        problems: dict[str, str] = {"file": self.photos.problem} if self.photos.problem else {}
        try:
            read_answers(self.chosen_category_id, answers, self.listing)
        except Invalid as error:
            problems |= error.fields
        try:
            parsed = kind.parse(values)
        except Invalid as error:
            problems |= error.fields
        if problems:
            raise Invalid(**problems)
        return parsed

    def show(self, error: ShopError) -> None:
        names = {f"attributes.{each.key}": _name(each) for each in self.questions}
        error.fields = {names.get(path, path): text for path, text in error.fields.items()}
        if "file" in error.fields:
            self.photos.problem = error.fields["file"]
            error.fields["file"] = _("Check the photos, and any fields marked below.")
        super().show(error)


def listing_form(listing: SellerListing | None, **defaults: object) -> ListingForm:
    """It has read any photos that came with the request."""
    start = stored_values(listing) if listing else defaults
    chosen = str(request.form.get("category_id", start.get("category_id") or ""))
    category_id = int(chosen) if chosen.isdecimal() and len(chosen) < 19 else None
    photos = PhotoTray([image.url for image in listing.product.images] if listing else [])
    questions = questions_for(category_id, listing)
    earlier = {each.attribute: each.text for each in listing.facts} if listing else {}
    fields = {
        _name(each): answer_field(each, _("Choose one"), earlier.get(each, ""))
        for each in questions
    }
    answers = {_name(attribute): text for attribute, text in earlier.items()}
    form: ListingForm = type("ListingForm", (ListingForm,), fields)(data=start | answers)
    form.listing, form.chosen_category_id = listing, category_id
    form.questions, form.photos = questions, photos
    return form


def _name(attribute: Attribute) -> str:
    return f"attribute_{attribute.id}"


def stored_values(listing: SellerListing) -> dict[str, object]:
    own = ("title", "listing_type", "condition", "price_text", "location_id")
    return {name: getattr(listing, name) for name in (*own, "contact_phone", "contact_email")} | {
        "category_id": listing.product.category_id,
        "description": listing.product.description,
        "price": json_amount(listing.variant.price) or "",
        "quantity": listing.variant.on_hand,
        "previous_quantity": listing.variant.on_hand,
    }
