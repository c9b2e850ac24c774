from typing import Self, TypeVar

from wtforms import BooleanField, RadioField, SelectMultipleField, StringField

from blueprints.core.forms import Form
from shop.core.errors import Invalid
from shop.core.i18n import _, _l
from shop.core.money import to_major
from shop.pricing.inputs import NewCoupon
from shop.pricing.models import Coupon, CouponKind
from shop.pricing.tax import TaxSettings

Terms = TypeVar("Terms", bound=NewCoupon)


class CouponForm(Form):
    """Has no `is_active`, so that a form opened earlier never switches a coupon back on."""

    code = StringField(_l("Code"))
    kind = RadioField(choices=[], default=CouponKind.PERCENT)
    percent = StringField(_l("Percentage off"))
    amount = StringField(_l("Amount off"))
    minimum = StringField(_l("Smallest order"))
    starts_on = StringField(_l("First day"))
    ends_on = StringField(_l("Last day"))
    max_uses = StringField(_l("Uses in all"))
    max_uses_per_customer = StringField(_l("Uses for each customer"))
    by_category = BooleanField(_l("Only for some categories"))
    covers_sellers = BooleanField(_l("Also for sellers' goods"))
    category_ids = SelectMultipleField(choices=[])

    @classmethod
    def of(cls, coupon: Coupon) -> Self:
        form = cls(
            code=coupon.code,
            kind=coupon.kind,
            percent=_as_typed(coupon.discount.rate),
            amount=_as_typed(coupon.discount.amount),
            minimum=_as_typed(coupon.minimum),
            starts_on=coupon.starts_on,
            ends_on=coupon.ends_on,
            max_uses=coupon.max_uses,
            max_uses_per_customer=coupon.max_uses_per_customer,
            by_category=bool(coupon.category_ids),
            covers_sellers=coupon.covers_sellers,
        )
        if not form.is_submitted():
            form.category_ids.data = list(map(str, coupon.category_ids))
        return form

    def terms(self, kind: type[Terms]) -> Terms:
        """Whatever was typed into fields that are now hidden is left out."""
        # An empty list means everything, which a deleted category must not bring about unasked.
        if self.by_category.data and not self.category_ids.data:
            raise Invalid(category_ids=_("Tick at least one category."))
        return self.parse(
            kind,
            percent=self.percent.data if self.kind.data == CouponKind.PERCENT else None,
            amount=self.amount.data if self.kind.data == CouponKind.AMOUNT else None,
            minimum=self.minimum.data or 0,
            category_ids=self.category_ids.data if self.by_category.data else [],
        )


class TaxForm(Form):
    enabled = BooleanField(_l("Charge tax"))
    name = StringField(_l("Name of the tax"))
    rate = StringField(_l("Rate, in percent"))
    included = RadioField(choices=[])
    on_delivery = BooleanField(_l("Tax the delivery fee too"))
    number = StringField(_l("Your tax number"))

    @classmethod
    def of(cls, settings: TaxSettings) -> Self:
        typed = {"rate": _as_typed(settings.rate), "included": str(settings.included).lower()}
        return cls(data=dict(settings) | typed)


def _as_typed(hundredths: int) -> str:
    return f"{to_major(hundredths).normalize():f}" if hundredths else ""
