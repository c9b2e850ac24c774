from wtforms import HiddenField, SelectField, StringField

from blueprints.core.forms import Form
from shop.core.i18n import _l
from shop.core.tokens import new_token


class BankForm(Form):
    bank_code = SelectField(_l("Bank"), choices=[])
    account_number = StringField(_l("Account number"))


class EntryForm(Form):
    kind = SelectField(_l("What happened"), choices=[])
    amount = StringField(_l("Amount"))
    note = StringField(_l("Note"))
    request_key = HiddenField(default=new_token)
