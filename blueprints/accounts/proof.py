"""A form that asks "is it you?". Its template calls `proof(form)` from accounts/_fields.html.

if form.is_submitted() and not form.sent_code(customer):
    with form.showing_errors():
        ...
"""

from flask import request
from wtforms import PasswordField, StringField

from blueprints.core.forms import Form
from blueprints.core.visitor import device
from shop.accounts.identity import send_identity_code
from shop.accounts.models import Customer
from shop.core.i18n import _l


class ProofForm(Form):
    current_password = PasswordField(_l("Your password"), id="proof-password")
    code = StringField(_l("6-digit code"), id="proof-code")

    code_sent_to = ""

    def sent_code(self, customer: Customer) -> bool:
        """Whether the button pressed was the one that asks for a code. What was typed stays."""
        if "send_code" not in request.form:
            return False
        self.code.data, self.code.raw_data = "", [""]
        with self.showing_errors():
            self.code_sent_to = send_identity_code(customer, device().ip_address)
        return True

    def asks_for_code(self, customer: Customer) -> bool:
        was_shown = bool(self.code_sent_to or self.code.raw_data)
        return was_shown or not customer.has_password
