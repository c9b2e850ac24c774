from flask import request
from wtforms import StringField, TextAreaField

from blueprints.core.forms import Form
from shop.core.i18n import _l
from shop.fulfilment.returns import NewReturn
from shop.orders.models import Order


class TrackingForm(Form):
    carrier = StringField(_l("Carrier or rider"))
    tracking_number = StringField(_l("Tracking number"))
    tracking_url = StringField(_l("Tracking link"))


class BuyerCancelForm(Form):
    reason = TextAreaField(_l("Why are you cancelling?"))


class ReturnForm(Form):
    """Each line's quantity is the field `line-<id>`."""

    reason = TextAreaField(_l("What went wrong?"))

    def filled(self, order: Order) -> NewReturn:
        typed = {line.id: request.form.get(f"line-{line.id}", "").strip() for line in order.lines}
        chosen = {line_id: units for line_id, units in typed.items() if units not in ("", "0")}
        items = [{"line_id": line_id, "quantity": units} for line_id, units in chosen.items()]
        return self.parse(NewReturn, items=items)
