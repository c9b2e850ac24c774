"""Finding a shopper's cart. Whoever changes one locks its row first."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, Select, bindparam, delete, false, func, select
from sqlalchemy.orm import joinedload

from shop.accounts.models import Customer
from shop.cart.models import Cart, CartItem
from shop.catalog.models import Product, Variant
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.outbox import job
from shop.core.reading import prepared, read_rows
from shop.core.tokens import digest, new_token
from shop.pricing.redemption import Buyer

GUEST_CART_LIFETIME = timedelta(days=60)


@dataclass(frozen=True)
class Shopper:
    customer: Customer | None = None
    token: str | None = None  # Of a guest's cart.

    @property
    def is_new(self) -> bool:
        return self.customer is None and self.token is None

    @property
    def cart_key(self) -> tuple[str, int | str]:
        """The column that finds the cart of a shopper who is not new, and its value."""
        if self.customer:
            return "customer_id", self.customer.id
        return "token_hash", digest(self.token or "")

    @property
    def owns_cart(self) -> ColumnElement[bool]:
        column, key = self.cart_key
        return false() if self.is_new else getattr(Cart, column) == key

    def as_buyer(self, email: str = "") -> Buyer:
        if self.customer:
            return Buyer(self.customer.id, email or self.customer.email)
        return Buyer(None, email)


def find_cart(shopper: Shopper) -> Cart | None:
    """With everything that showing it needs, in one statement."""
    if shopper.is_new:
        return None
    column, key = shopper.cart_key
    return db.session.scalars(_whole_cart(column), {"key": key}).unique().one_or_none()


@prepared
def _whole_cart(column: str) -> Select[Cart]:
    product = joinedload(Cart.items).joinedload(CartItem.variant).joinedload(Variant.product)
    query = select(Cart).filter_by(**{column: bindparam("key")})
    return query.options(product.joinedload(Product.images))


def lock_cart(shopper: Shopper) -> Cart | None:
    if shopper.is_new or not db.session.scalar(locked(select(Cart.id).where(shopper.owns_cart))):
        return None
    return find_cart(shopper)


def lock_or_open_cart(shopper: Shopper) -> tuple[Cart, str | None]:
    """The cart, and its token if it is a guest's and new. A token is never the guest's choice."""
    cart = lock_cart(shopper)
    if cart is None and shopper.customer:
        # Two first adds take turns on the customer's row, and the second finds the first's cart.
        db.session.execute(locked(select(Customer.id).filter_by(id=shopper.customer.id)))
        cart = lock_cart(shopper)
    if cart:
        return cart, None
    token = None if shopper.customer else new_token()
    cart = Cart(customer_id=shopper.as_buyer().customer_id, token_hash=token and digest(token))
    cart.items = []
    db.session.add(cart)
    return cart, token


def count_items(shopper: Shopper) -> int:
    if shopper.is_new:
        return 0
    column, key = shopper.cart_key
    return int(read_rows(units_in_cart(column), key=key)[0][0] or 0)


@prepared
def units_in_cart(column: str) -> Select[int]:
    return select(func.sum(CartItem.quantity)).join(Cart).filter_by(**{column: bindparam("key")})


@job("carts.tidy", every=timedelta(hours=12))
@atomic
def forget_abandoned_guest_carts() -> None:
    guests = delete(Cart).where(Cart.customer_id.is_(None))
    rows_changed(guests.where(Cart.updated_at < clock.now() - GUEST_CART_LIFETIME))
