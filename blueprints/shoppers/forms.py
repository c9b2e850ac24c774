from wtforms import EmailField, HiddenField, PasswordField

from blueprints.accounts.proof import ProofForm
from blueprints.core.forms import Form
from shop.core.i18n import _l


class RestockForm(Form):
    variant_id = HiddenField()
    email = EmailField(_l("Your email"))


class ClosingForm(ProofForm):
    current_password = PasswordField(_l("Enter your password to confirm"))
    email = EmailField(_l("Type your email to confirm"))
