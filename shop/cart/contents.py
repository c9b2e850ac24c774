"""A cart as its shopper sees it now, whatever has happened to its products since."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import select

from shop.cart.carts import Shopper, find_cart
from shop.cart.models import Cart, CartItem
from shop.catalog.models import Variant
from shop.core import clock
from shop.core.database import db
from shop.core.i18n import _
from shop.core.money import format_money
from shop.core.store import Store
from shop.inventory import stock
from shop.orders.models import Order
from shop.orders.quote import Goods, Quote, quote
from shop.orders.sellers import is_own_goods
from shop.shipping.options import Destination

MAX_QUANTITY = 10_000
MAX_LINES = 100


@dataclass(frozen=True)
class Line:
    item: CartItem
    available: int  # To this shopper, whose own hold does not count against them.
    is_own: bool = False  # The shopper is its seller.

    @property
    def variant(self) -> Variant:
        return self.item.variant

    @property
    def is_withheld(self) -> bool:
        return not self.available and self.variant.product.is_withheld

    @property
    def subtotal(self) -> int:
        return self.variant.price * self.item.quantity

    @property
    def problem(self) -> str:
        """Why the line cannot be bought as it is."""
        if not self.variant.for_sale:
            return _("This is no longer for sale.")
        if self.is_own:
            return _("You cannot buy your own listing.")
        if self.available == 0:
            return _("This has sold out.")
        if self.available < self.item.quantity:
            return _("Only %(n)d left.", n=self.available)
        return ""

    @property
    def notice(self) -> str:
        if self.problem or self.item.price_seen == self.variant.price:
            return self.problem
        was = format_money(self.item.price_seen, Store.load().currency)
        return _("The price has changed. It was %(price)s when you added it.", price=was)


@dataclass
class Contents:
    shopper: Shopper
    cart: Cart | None

    @cached_property
    def lines(self) -> list[Line]:
        buyer = self.shopper.as_buyer()
        return [
            Line(item, self.available(item.variant), is_own_goods(buyer, item.variant.product))
            for item in self.items
        ]

    @property
    def items(self) -> list[CartItem]:
        return self.cart.items if self.cart else []

    @property
    def goods(self) -> Goods:
        """What is still on offer."""
        return [(line.variant, line.item.quantity) for line in self.lines if line.available]

    @property
    def can_check_out(self) -> bool:
        return bool(self.lines) and not any(line.problem for line in self.lines)

    @cached_property
    def holding_order_ids(self) -> list[int]:
        """The cart's unpaid orders that still hold goods."""
        if self.cart is None or self.cart.id is None:
            return []
        unplaced = select(Order.id).filter_by(cart_id=self.cart.id, placed_at=None)
        holding = unplaced.where(Order.expires_at > clock.now()).order_by(Order.id)
        return list(db.session.scalars(holding))

    def available(self, variant: Variant) -> int:
        if not variant.for_sale:
            return 0
        if not variant.track_stock:
            return MAX_QUANTITY
        held_by_others = int(variant.held) and int(variant.held) - self._own_holds[variant.id]
        return max(0, min(MAX_QUANTITY, variant.on_hand - held_by_others))

    def quote(
        self,
        destination: Destination | None = None,
        delivery_method_id: int | None = None,
        email: str = "",
    ) -> Quote:
        code = self.cart.coupon_code if self.cart else ""
        return quote(
            self.goods,
            self.shopper.as_buyer(email),
            coupon_code=code,
            destination=destination,
            delivery_method_id=delivery_method_id,
            own_orders=self.holding_order_ids if code else (),
        )

    @cached_property
    def _own_holds(self) -> Counter[int]:
        return stock.held_by(self.holding_order_ids)


def view_cart(shopper: Shopper) -> Contents:
    return Contents(shopper, find_cart(shopper))
