from flask import Blueprint
from pydantic import Field

from blueprints.core.operations import operation
from blueprints.market.listings.schemas import AttributeOut, AttributesOut
from shop.catalog.categories import find_category
from shop.core.inputs import Id, Input
from shop.market.listings import attributes
from shop.market.listings.attributes import AttributeChanges, NewAttribute
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_attributes_api", __name__, url_prefix="/api")


class InCategory(Input):
    category_id: Id = Field(description="Includes what it inherits from those above it.")


@bp.get("/listing-attributes")
@operation("Attributes retrieved")
def list_for_category(query: InCategory) -> AttributesOut:
    """What a category asks of its listings, and what they can be filtered by."""
    return AttributesOut(attributes=attributes.attributes_of(find_category(query.category_id).id))


@bp.get("/admin/listing-attributes")
@operation("Attributes retrieved", permission=Permission.PRODUCTS)
def list_attributes() -> AttributesOut:
    """The attributes of every category."""
    return AttributesOut(attributes=attributes.all_attributes())


@bp.post("/admin/listing-attributes")
@operation("Attribute created", status=201, permission=Permission.PRODUCTS)
def create_attribute(body: NewAttribute, staff: Staff) -> AttributeOut:
    """Ask something of the listings in a category, and in those under it."""
    return AttributeOut.of(attributes.create_attribute(staff, body))


@bp.patch("/admin/listing-attributes/<id:attribute_id>")
@operation("Attribute updated", permission=Permission.PRODUCTS)
def change_attribute(attribute_id: int, body: AttributeChanges, staff: Staff) -> AttributeOut:
    """Change an attribute, apart from its key and kind. Answers already given stay."""
    return AttributeOut.of(attributes.change_attribute(staff, attribute_id, body))


@bp.delete("/admin/listing-attributes/<id:attribute_id>")
@operation("Attribute deleted", permission=Permission.PRODUCTS)
def delete_attribute(attribute_id: int, staff: Staff) -> None:
    """Delete an attribute, and every listing's answer to it."""
    attributes.delete_attribute(staff, attribute_id)
