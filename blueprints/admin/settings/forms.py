from wtforms import (
    EmailField,
    FileField,
    SelectChoice,
    SelectField,
    StringField,
    TelField,
    TextAreaField,
)

from blueprints.core.forms import Form
from shop.core.i18n import LANGUAGES, _l
from shop.core.money import SYMBOLS
from shop.setup.details import time_zones
from shop.shipping.places import countries


def _choices(names: list[str]) -> list[SelectChoice]:
    return [SelectChoice(name, name.replace("_", " ")) for name in names]


class StoreForm(Form):
    name = StringField(_l("Store name"))
    tagline = StringField(_l("Tagline"))
    file = FileField(_l("Logo"))
    colour = StringField(_l("Brand colour"))
    email = EmailField(_l("Email"))
    phone = TelField(_l("Phone"))
    whatsapp = TelField(_l("WhatsApp number"))
    address = TextAreaField(_l("Address"))
    country = SelectField(_l("Country"), choices=lambda: _choices(countries()))
    time_zone = SelectField(_l("Time zone"), choices=lambda: _choices(time_zones()))
    currency = SelectField(
        _l("Currency"),
        choices=[
            SelectChoice(code, f"{code} ({symbol.strip()})") for code, symbol in SYMBOLS.items()
        ],
    )
    language = SelectField(
        _l("Language"), choices=[SelectChoice(each.code, each.name) for each in LANGUAGES.values()]
    )
    low_stock_threshold = StringField(_l("Warn me when stock falls to"))
