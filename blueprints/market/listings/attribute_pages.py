from flask import Blueprint, flash, redirect
from werkzeug.wrappers import Response
from wtforms import BooleanField, SelectField, StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.listings.fields import CategoryField, choices_of
from shop.core.i18n import _, _l
from shop.market.listings import attributes
from shop.market.listings.wording import KIND_NAMES
from shop.staff.roles import Permission

HOME = "/admin/market/attributes"

bp = Blueprint("market_admin_attributes", __name__, url_prefix=HOME)


class AttributeForm(Form):
    category_id = CategoryField(_l("Category"), _l("Choose a category"))
    label = StringField(_l("Name"))
    kind = SelectField(_l("The answer is"), choices=choices_of(KIND_NAMES))
    choices = TextAreaField(_l("Choices"))
    unit = StringField(_l("Unit"))
    minimum = StringField(_l("Lowest"))
    maximum = StringField(_l("Highest"))
    required = BooleanField(_l("Sellers must answer"))
    position = StringField(_l("Position"))

    def typed(self) -> dict[str, object]:
        lines = (self.choices.data or "").splitlines()
        return {"choices": list(filter(str.strip, lines)), "position": self.position.data or 0}


@bp.route("", methods=["GET", "POST"])
@requires(Permission.PRODUCTS)
def list_attributes() -> Response:
    form = AttributeForm()
    if form.is_submitted():
        with form.showing_errors():
            new = form.parse(attributes.NewAttribute, **form.typed())
            attributes.create_attribute(signed_in_staff(), new)
            flash(_("Attribute added."), "success")
            return redirect(HOME, 303)
    listed = attributes.all_attributes()
    return form.render("market/listings/attributes.html", attributes=listed, kinds=KIND_NAMES)


@bp.route("/<id:attribute_id>", methods=["GET", "POST"])
@requires(Permission.PRODUCTS)
def edit(attribute_id: int) -> Response:
    attribute = attributes.find_attribute(attribute_id)
    stored = {name: getattr(attribute, name) for name in attributes.NewAttribute.model_fields}
    form = AttributeForm(data=stored | {"choices": "\n".join(attribute.choices)})
    if form.is_submitted():
        with form.showing_errors():
            changes = form.parse(attributes.AttributeChanges, **form.typed())
            attributes.change_attribute(signed_in_staff(), attribute_id, changes)
            flash(_("Attribute saved."), "success")
            return redirect(HOME, 303)
    answers = attributes.count_answers(attribute)
    return form.render("market/listings/attribute.html", attribute=attribute, answers=answers)


@bp.post("/<id:attribute_id>/delete")
@requires(Permission.PRODUCTS)
def delete(attribute_id: int) -> Response:
    attributes.delete_attribute(signed_in_staff(), attribute_id)
    flash(_("Attribute deleted."), "success")
    return redirect(HOME, 303)
