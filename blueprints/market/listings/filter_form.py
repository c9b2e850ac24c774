"""The filters above a list of listings. All of them live in the address."""

from collections.abc import Iterator, Mapping
from typing import Any

from flask import request
from wtforms import StringField
from wtforms.form import BaseForm

from blueprints.market.listings.fields import CategoryField, answer_field, choice_field, label_of
from blueprints.market.places.picker import LocationField
from shop.core.i18n import _
from shop.core.inputs import InvalidInput
from shop.market.conditions import CONDITION_NAMES
from shop.market.listings.attribute_models import Attribute, AttributeKind
from shop.market.listings.attributes import attributes_of
from shop.market.listings.filters import ATTRIBUTE_PREFIX, ListingFilters
from shop.market.listings.wording import TYPE_NAMES

PER_PAGE = 24


def read_filters() -> tuple[ListingFilters, Mapping[str, str]]:
    """The filters that make sense, and what is wrong with the others."""
    typed = {name: text for name, text in request.args.items() if text.strip()}
    given: dict[str, object] = {**typed, "per_page": PER_PAGE}
    try:
        return ListingFilters.parse(given), {}
    except InvalidInput as error:
        at_fault = {path.partition(".")[0] for path in error.fields}
        usable = {name: value for name, value in given.items() if _field(name) not in at_fault}
        return ListingFilters.parse(usable), error.fields


def filter_form(filters: ListingFilters) -> BaseForm:
    fields = {
        "category_id": CategoryField(_("Category"), _("All categories")),
        "location_id": LocationField(_("Location"), _("Anywhere")),
        "listing_type": choice_field(_("Type"), _("Any"), TYPE_NAMES),
        "condition": choice_field(_("Condition"), _("Any"), CONDITION_NAMES),
        "min_price": _number_field(_("Price from")),
        "max_price": _number_field(_("Price up to")),
    }
    asked = attributes_of(filters.category_id)
    # Numbers first, so that each range's two ends share a row.
    for attribute in sorted(asked, key=lambda each: each.kind is not AttributeKind.NUMBER):
        fields.update(_attribute_fields(attribute))
    form = BaseForm(fields)
    form.process(request.args)
    return form


def _attribute_fields(attribute: Attribute) -> Iterator[tuple[str, Any]]:
    name, label = ATTRIBUTE_PREFIX + attribute.key, label_of(attribute)
    if attribute.kind is AttributeKind.NUMBER:
        yield f"{name}.min", _number_field(_("%(name)s from", name=label))
        yield f"{name}.max", _number_field(_("%(name)s up to", name=label))
    else:
        yield name, answer_field(attribute, _("Any"))


def _number_field(label: str) -> Any:
    return StringField(label, render_kw={"inputmode": "decimal"})


def _field(name: str) -> str:
    return "attributes" if name.startswith(ATTRIBUTE_PREFIX) else name
