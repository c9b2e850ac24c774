from wtforms import HiddenField, RadioField, SelectChoice, SelectField, StringField, TextAreaField

from blueprints.core.forms import Form
from shop.catalog.models import Category
from shop.core.i18n import _l


class CategoryForm(Form):
    name = StringField(_l("Name"))
    parent_id = SelectField(_l("Inside"))
    description = TextAreaField(_l("Description"))
    icon = StringField(_l("Icon"))
    slug = StringField(_l("Web address"))


class StockForm(Form):
    reason = RadioField(_l("What happened?"), default="received")
    quantity = StringField(_l("How many?"))
    previous_quantity = HiddenField()
    note = StringField(_l("Note"))


def category_choices(tree: list[Category], *, none: str) -> list[SelectChoice]:
    return [SelectChoice("", none), *(SelectChoice(str(each.id), each.path) for each in tree)]
