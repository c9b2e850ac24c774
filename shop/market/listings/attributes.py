"""What staff ask of the listings in each category."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select

from shop.catalog.categories import chosen_category
from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.menu import category_menu
from shop.core.database import atomic, db
from shop.core.errors import Invalid, NotFound
from shop.core.i18n import _
from shop.core.inputs import Blankable, Changes, Id, Input, Text, Whole
from shop.core.outbox import enqueue, job
from shop.core.text import fold, slugify
from shop.market.listings.attribute_models import (
    LONGEST_ANSWER,
    Attribute,
    AttributeKind,
    AttributeValue,
)
from shop.market.listings.finding import listings_where
from shop.market.listings.models import SellerListing
from shop.staff.audit import audit
from shop.staff.models import Staff

MOST_IN_A_CATEGORY = 15
MOST_CHOICES = 200
RETAGGED_AT_A_TIME = 200
LARGEST_NUMBER = 10**11

Bound = Annotated[Annotated[int, Whole(-LARGEST_NUMBER, LARGEST_NUMBER)] | None, Blankable]


class AttributeDetails(Input):
    category_id: Id = Field(description="The categories under it have the attribute too.")
    label: Annotated[str, Text(60)] = Field(examples=["Mileage"])
    choices: list[Annotated[str, Text(LONGEST_ANSWER)]] = Field([], max_length=MOST_CHOICES)
    unit: Annotated[str, Text(20, required=False)] = Field("", examples=["km"])
    minimum: Bound = None
    maximum: Bound = None
    required: bool = False
    position: Annotated[int, Whole(0, 1000)] = Field(0, description="The lowest is shown first.")


class NewAttribute(AttributeDetails):
    kind: AttributeKind
    key: Annotated[str, Text(40, required=False)] = Field(
        "", description="Its name in the API. By default, made from the label."
    )


class AttributeChanges(Changes, AttributeDetails):
    """The key and the kind stay, because answers and saved searches rest on them."""


def all_attributes() -> Sequence[Attribute]:
    return db.session.scalars(select(Attribute).order_by(Attribute.position, Attribute.id)).all()


def attributes_of(category_id: int | None) -> list[Attribute]:
    """Its own and those it inherits. Where a moved category has a key twice, the nearest wins."""
    branch = category_menu().by_id.get(category_id)
    if branch is None:
        return []
    ids = [each.id for each in branch.lineage]
    found = db.session.scalars(select(Attribute).where(Attribute.category_id.in_(ids)))
    by_key = {each.key: each for each in sorted(found, key=lambda a: ids.index(a.category_id or 0))}
    return sorted(by_key.values(), key=lambda each: each.place)


def find_attribute(attribute_id: int) -> Attribute:
    if attribute := db.session.get(Attribute, attribute_id):
        return attribute
    raise NotFound("attribute_not_found", _("Attribute not found"))


def count_answers(attribute: Attribute) -> int:
    answers = select(func.count()).where(AttributeValue.attribute_id == attribute.id)
    return db.session.scalars(answers).one()


@atomic
def create_attribute(staff: Staff | None, new: NewAttribute) -> Attribute:
    lock_catalog()
    key = slugify(new.key or new.label, 40).replace("-", "_")
    if not key:
        raise Invalid(**{"key" if new.key else "label": _("Use at least one letter or digit.")})
    _require_place(new.category_id, key)
    attribute = Attribute(**new.model_dump() | {"key": key})
    _fit_to_kind(attribute)
    db.session.add(attribute)
    db.session.flush()
    audit(staff, "attribute.created", attribute.id, attribute.label, after=_snapshot(attribute))
    return attribute


@atomic
def change_attribute(
    staff: Staff | None, attribute_id: int, changes: AttributeChanges
) -> Attribute:
    """Answers already given stay as they are, even one that is no longer a choice."""
    lock_catalog()
    attribute = find_attribute(attribute_id)
    before, given = _snapshot(attribute), changes.given()
    if given.get("category_id", attribute.category_id) != attribute.category_id:
        _require_place(given["category_id"], attribute.key, apart_from=attribute)
    for name, value in given.items():
        setattr(attribute, name, value)
    _fit_to_kind(attribute)
    after = _snapshot(attribute)
    audit(staff, "attribute.updated", attribute.id, attribute.label, before=before, after=after)
    return attribute


@atomic
def delete_attribute(staff: Staff | None, attribute_id: int) -> None:
    """Listings' answers go with it."""
    lock_catalog()
    attribute = find_attribute(attribute_id)
    audit(staff, "attribute.deleted", attribute.id, attribute.label, before=_snapshot(attribute))
    answered = SellerListing.attribute_values.any(attribute_id=attribute.id)
    tagged = db.session.scalars(select(SellerListing.id).where(answered)).all()
    db.session.delete(attribute)
    if attribute.is_in_words:
        for start in range(0, len(tagged), RETAGGED_AT_A_TIME):
            enqueue(retag, {"listing_ids": tagged[start : start + RETAGGED_AT_A_TIME]})


@job("listings.retag")
@atomic
def retag(listing_ids: list[int]) -> None:
    """Or a search would go on finding them by an answer that nobody can see."""
    lock_catalog()
    listings = listings_where(SellerListing.id.in_(listing_ids))
    for listing in listings:
        listing.tag_with_answers()
    refresh_listings([listing.product_id for listing in listings])


def _require_place(category_id: int, key: str, apart_from: Attribute | None = None) -> None:
    chosen_category(category_id)
    branch = category_menu().by_id[category_id]
    related = {*branch.family, *(each.id for each in branch.lineage)}
    others = [each for each in all_attributes() if each is not apart_from]
    if any(each.key == key and each.category_id in related for each in others):
        raise Invalid(label=_("This category, or one above or below it, already asks for this."))
    if sum(each.category_id == category_id for each in others) >= MOST_IN_A_CATEGORY:
        problem = _("A category can have at most %(n)d attributes.", n=MOST_IN_A_CATEGORY)
        raise Invalid(category_id=problem)


def _fit_to_kind(attribute: Attribute) -> None:
    is_choice = attribute.kind is AttributeKind.CHOICE
    distinct = {fold(each): each for each in attribute.choices}
    attribute.choices = list(distinct.values()) if is_choice else []
    if is_choice and not attribute.choices:
        raise Invalid(choices=_("Give the choices that sellers pick from."))
    if attribute.kind is not AttributeKind.NUMBER:
        attribute.unit, attribute.minimum, attribute.maximum = "", None, None
    least, most = attribute.minimum, attribute.maximum
    if least is not None and most is not None and most < least:
        raise Invalid(maximum=_("Must be %(n)s or more.", n=least))


def _snapshot(attribute: Attribute) -> dict[str, object]:
    return {name: getattr(attribute, name) for name in NewAttribute.model_fields}
