from wtforms import StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.market.listings.fields import CategoryField, choice_field
from shop.core.i18n import _l
from shop.market.conditions import CONDITION_NAMES


class RequestForm(Form):
    category_id = CategoryField(_l("Category"), _l("Choose one"))
    product_brand = StringField(_l("Brand"))
    product_model = StringField(_l("Model or item"))
    condition_pref = choice_field(_l("Condition"), _l("Any condition"), CONDITION_NAMES)
    budget_min = StringField(_l("Budget from"))
    budget_max = StringField(_l("Budget up to"))
    location_district = StringField(_l("District"))
    location_city = StringField(_l("City or state"))
    notes = TextAreaField(_l("Notes"))


class AlertForm(Form):
    search = StringField(_l("Words to look for"))
    category_id = CategoryField(_l("Category"), _l("Any category"))
    location_city = StringField(_l("City or state"))


class FilterForm(AlertForm):
    condition_pref = choice_field(_l("Condition"), _l("Any condition"), CONDITION_NAMES)
    price = StringField(_l("Budget of at least"))


class OfferForm(Form):
    price = StringField(_l("Your price"))
    availability = StringField(_l("When can they have it?"))
    condition_notes = TextAreaField(_l("Its condition"))
    warranty_notes = StringField(_l("Warranty"))


class PaymentForm(Form):
    email = StringField(_l("Email for your receipt"))


class CancellationForm(Form):
    reason = StringField(_l("Why are you cancelling?"))
    description = TextAreaField(_l("More details"))
