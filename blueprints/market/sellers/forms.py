from wtforms import BooleanField, RadioField, StringField, TextAreaField

from blueprints.core.forms import Form
from shop.core.i18n import _l
from shop.market.sellers.models import SellerKind

PROFILE_WRITES = "60/hour"  # Each may notify staff.


class SellerForm(Form):
    kind = RadioField(choices=[], default=SellerKind.INDIVIDUAL)
    business_name = StringField(_l("Seller name"))
    location_city = StringField(_l("City or state"))
    location_district = StringField(_l("District"))
    bio = TextAreaField(_l("What do you sell?"))


class MarketSettingsForm(Form):
    commission_percent = StringField(_l("Your commission, in percent"))
    listing_limit = StringField(_l("Listings a seller may have up at once"))
    listing_days = StringField(_l("Days a listing stays up"))
    approve_sellers_at_once = BooleanField(_l("Approve new sellers at once"))
    approve_listings_at_once = BooleanField(_l("Approve listings at once"))
