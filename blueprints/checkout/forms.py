from wtforms import BooleanField, HiddenField, SelectField, StringField, TextAreaField
from wtforms.widgets import TextInput

from blueprints.core.forms import Form
from shop.cart.editing import OptionalId
from shop.checkout.preview import QuoteRequest
from shop.checkout.starting import CheckoutChoices
from shop.core.i18n import _, _l
from shop.core.inputs import Input
from shop.core.store import Store
from shop.shipping import places
from shop.shipping.address import Address

CARD_PREFIX = "card:"


class FilledCheckout(CheckoutChoices, Address):
    """Parsed together, so that every mistake is shown at once."""


class CheckoutStart(Input):
    address_id: OptionalId = None


class StateField(SelectField):
    """A list that can also be drawn as a text box."""

    def _value(self) -> str:
        return self.data or ""


class CheckoutForm(Form):
    email = StringField(_l("Email"))
    phone = StringField(_l("Phone"))
    first_name = StringField(_l("First name"))
    last_name = StringField(_l("Last name"))
    address = StringField(_l("Street address"))
    country = SelectField(_l("Country"))
    state = StateField(_l("State"))
    city = StringField(_l("City or area"))
    postal_code = StringField(_l("Postcode"))
    delivery_method_id = StringField()
    payment_method = StringField()
    save_card = BooleanField(_l("Keep my card for next time"))
    note = TextAreaField(_l("Note for us"))
    code = StringField(_l("Coupon code"))
    expected_total = HiddenField()
    expected_goods = HiddenField()

    def filled(self) -> FilledCheckout:
        method = self.payment_method.data or "paystack"
        if method.startswith(CARD_PREFIX):
            card_id = method.removeprefix(CARD_PREFIX)
            return self.parse(FilledCheckout, payment_method="paystack", card_id=card_id)
        return self.parse(FilledCheckout, payment_method=method)

    def so_far(self) -> QuoteRequest:
        """What a half-filled form already says about the price."""
        with self.showing_errors():
            return self.parse(QuoteRequest)
        return QuoteRequest()

    def offer_places(self) -> None:
        """The store's own states are a list. Anywhere else they are typed."""
        home = places.find_country(Store.load().country)
        country = places.find_country((self.country.data or "")[:100]) or home
        self.country.choices = list(places.local_names().items())
        self.country.data = country.name if country else ""
        if country and country == home and (states := places.states_of(country.name)):
            state = places.find_state(country.name, (self.state.data or "")[:100])
            self.state.choices = [("", _("Choose…")), *((name, name) for name in states)]
            self.state.data = state.name if state else ""
        else:
            self.state.widget = TextInput()
