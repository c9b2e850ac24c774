"""Fields that the listing form, the filters and staff's pages share."""

from collections.abc import Mapping
from typing import Any

from wtforms import SelectChoice, SelectField, StringField

from shop.catalog.menu import category_menu
from shop.core.i18n import _
from shop.market.listings.attribute_models import Attribute, AttributeKind


def choices_of(names: Mapping[Any, str]) -> list[Any]:
    return [SelectChoice(value, name) for value, name in names.items()]


class CategoryField(SelectField):
    def __init__(self, label: str, blank: str, **options: Any) -> None:
        paths = {
            str(branch.id): " › ".join(each.name for each in branch.lineage)
            for branch in category_menu().branches
        }
        super().__init__(label, choices=choices_of({"": blank} | paths), **options)


def choice_field(label: str, blank: str, names: Mapping[Any, str], **options: Any) -> Any:
    return SelectField(label, choices=choices_of({"": blank, **names}), **options)


def answer_field(attribute: Attribute, blank: str, earlier: str = "", **options: Any) -> Any:
    """`earlier` stays a choice for the listing that gave it, even if staff have dropped it."""
    label = label_of(attribute)
    if attribute.kind is AttributeKind.BOOLEAN:
        return choice_field(label, blank, {"true": _("Yes"), "false": _("No")}, **options)
    if attribute.kind is AttributeKind.CHOICE:
        choices = {each: each for each in (*attribute.choices, earlier) if each}
        return choice_field(label, blank, choices, **options)
    return StringField(label, **options)


def label_of(attribute: Attribute) -> str:
    return f"{attribute.label} ({attribute.unit})" if attribute.unit else attribute.label
