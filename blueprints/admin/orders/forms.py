from typing import Any, TypeVar

from flask import request
from wtforms import BooleanField, HiddenField, SelectField, StringField, TextAreaField

from blueprints.core.forms import Form
from shop.cart.contents import MAX_QUANTITY
from shop.core.i18n import _, _l
from shop.core.store import Store
from shop.core.tokens import new_token
from shop.fulfilment.entering import EnteredPayment
from shop.fulfilment.entry_quote import EnteredTerms
from shop.payments.settings import secret_key

Terms = TypeVar("Terms", bound=EnteredTerms)


class NoteForm(Form):
    message = TextAreaField(_l("Add a note"), description=_l("Only staff see notes."))


class CancelForm(Form):
    reason = TextAreaField(_l("Reason"), description=_l("The customer sees this."))
    restock = BooleanField(_l("Put the goods back in stock"), default=True)
    expected_refund = HiddenField()


class ReturnDecisionForm(Form):
    reply = TextAreaField(
        _l("Message to the customer"), description=_l("If you decline, say why here.")
    )
    restock = BooleanField(_l("Put the goods back in stock"), default=True)


def _usual_payment() -> str:
    return EnteredPayment.PAY_LINK if secret_key() else EnteredPayment.PAID_IN_CASH


class EntryForm(Form):
    """Its lines are the repeated fields `variant_id` and `quantity`."""

    q = StringField(_l("Find a product"))
    first_name = StringField(_l("First name"))
    last_name = StringField(_l("Last name"))
    phone = StringField(_l("Phone"))
    email = StringField(_l("Email"), description=_l("A pay link needs one. A cash sale does not."))
    in_person = BooleanField(_l("No delivery: they take the goods from the shop"))
    address = StringField(_l("Street address"))
    city = StringField(_l("City or area"))
    state = StringField(_l("State"))
    country = StringField(_l("Country"), default=lambda: Store.load().country)
    delivery_method_id = StringField()
    note = TextAreaField(_l("Note on the order"), description=_l("The customer sees this."))
    coupon_code = StringField(_l("Coupon code"))
    payment = StringField(default=_usual_payment)
    hold_hours = SelectField(_l("Keep the goods for"), default="24")
    expected_total = HiddenField()
    entry_key = HiddenField(default=new_token)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.hold_hours.choices = [
            ("2", _("2 hours")),
            ("24", _("1 day")),
            ("72", _("3 days")),
            ("168", _("7 days")),
        ]
        posted = request.form
        self.typed = dict(
            zip(posted.getlist("variant_id"), posted.getlist("quantity"), strict=False)
        )
        self.typed.pop(posted.get("remove", ""), None)
        if added := posted.get("add"):
            self.typed[added] = str(_usable(self.typed[added]) + 1 if added in self.typed else 1)
            self.q.data = ""

    def entered(self, kind: type[Terms]) -> Terms:
        items = [{"variant_id": each, "quantity": units} for each, units in self.typed.items()]
        return self.parse(kind, items=items)

    def so_far(self) -> EnteredTerms:
        """What can be priced already. A mistyped quantity keeps its line on the page."""
        items = [
            {"variant_id": each, "quantity": _usable(units)} for each, units in self.typed.items()
        ]
        with self.showing_errors():
            return self.parse(EnteredTerms, items=items)
        return EnteredTerms.parse({"items": items})


def _usable(quantity: str) -> int:
    try:
        return min(max(int(quantity), 1), MAX_QUANTITY)
    except ValueError:
        return 1
