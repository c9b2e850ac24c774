"""What some goods would cost, delivered to some place. Cart, checkout and order all show this."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from shop.catalog.models import Variant
from shop.core.i18n import _
from shop.core.tokens import digest
from shop.pricing import redemption
from shop.pricing.models import Coupon
from shop.pricing.redemption import Buyer, CouponRefused
from shop.pricing.tax import TaxSettings
from shop.pricing.totals import Delivery, Discount, Item, Totals, price
from shop.shipping.options import DeliveryOption, Destination, options_for

Goods = Sequence[tuple[Variant, int]]


@dataclass(frozen=True)
class Offer:
    """A delivery option, and what it costs these goods once thresholds and coupons have counted."""

    option: DeliveryOption
    fee: int


@dataclass(frozen=True)
class Quote:
    goods: Goods
    totals: Totals
    tax_label: str
    coupon: Coupon | None
    coupon_problem: str  # Why the code that was given is not applied.
    offers: Sequence[Offer]
    delivery: DeliveryOption | None  # None until there is a place the store delivers to.

    @property
    def has_sellers_goods(self) -> bool:
        return _any_from_sellers(self.goods)

    @property
    def goods_digest(self) -> str:
        """Changes when the goods do, even if their total does not."""
        return digest(str(sorted((variant.id, quantity) for variant, quantity in self.goods)))


def quote(
    goods: Goods,
    buyer: Buyer,
    *,
    coupon_code: str = "",
    destination: Destination | None = None,
    delivery_method_id: int | None = None,
    own_orders: Collection[int] = (),
) -> Quote:
    """Without a method that serves the place, the cheapest delivery is chosen."""
    coupon, coupon_problem = None, ""
    if coupon_code and goods:
        try:
            coupon = usable_coupon(coupon_code, goods, buyer, own_orders)
        except CouponRefused as refusal:
            coupon_problem = refusal.detail

    tax = TaxSettings.load()
    discount = coupon.discount if coupon else Discount()
    items = [
        Item(
            variant.price,
            quantity,
            discountable=coupon is not None and redemption.covers(coupon, variant.product),
            taxable=not variant.product.tax_exempt,
        )
        for variant, quantity in goods
    ]

    def totals_with(option: DeliveryOption | None) -> Totals:
        delivery = Delivery(option.fee, option.free_from) if option else Delivery()
        return price(items, discount, delivery, tax.rule)

    weight = sum(variant.weight_grams * quantity for variant, quantity in goods)
    options = options_for(destination, weight) if destination else []
    if _any_from_sellers(goods):  # They are never at the store's counter.
        options = [option for option in options if not option.pickup_address]
    offers = [Offer(option, totals_with(option).delivery) for option in options]
    offers.sort(key=lambda offer: (bool(offer.option.pickup_address), offer.fee))
    ranked = [offer.option for offer in offers]
    chosen = next((each for each in ranked if each.id == delivery_method_id), None)
    chosen = chosen or next(iter(ranked), None)
    return Quote(goods, totals_with(chosen), tax.label, coupon, coupon_problem, offers, chosen)


def usable_coupon(code: str, goods: Goods, buyer: Buyer, own_orders: Collection[int]) -> Coupon:
    coupon = redemption.find_coupon(code)
    subtotal = sum(variant.price * quantity for variant, quantity in goods)
    redemption.check_terms(coupon, subtotal, [variant.product for variant, _quantity in goods])
    redemption.check_limits(coupon, buyer, apart_from=own_orders)
    if coupon.discount.free_delivery and _any_from_sellers(goods):  # The fee is partly theirs.
        raise CouponRefused(_("This coupon is not for orders with goods from other sellers."))
    return coupon


def _any_from_sellers(goods: Goods) -> bool:
    return any(variant.product.seller_id for variant, _quantity in goods)
