"""Goods that enter or leave a cart together: at sign-in, on buying, and on buying again."""

from sqlalchemy import select, update

from shop.accounts.models import Customer
from shop.cart.carts import Shopper, lock_cart, lock_or_open_cart
from shop.cart.contents import MAX_LINES, Contents
from shop.cart.editing import put, quantity_of
from shop.cart.models import Cart
from shop.catalog.models import Variant
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.orders.models import Order
from shop.orders.quote import Goods


@atomic
def merge_guest_cart(customer: Customer, token: str | None) -> list[str]:
    """Returns a notice for each line that did not fit."""
    guests = lock_cart(Shopper(token=token))
    if guests is None:
        return []
    shopper = Shopper(customer)
    cart, _token = lock_or_open_cart(shopper)
    db.session.flush()
    # A payment that is under way must find what it bought in the cart that goes on.
    # Placed orders stay behind: whoever signs in on a shared phone may not be their buyer.
    under_way = update(Order).filter_by(cart_id=guests.id, placed_at=None)
    rows_changed(under_way.values(cart_id=cart.id))
    notices = _fill(cart, shopper, [(item.variant, item.quantity) for item in guests.items])
    cart.coupon_code = guests.coupon_code or cart.coupon_code
    db.session.delete(guests)
    return notices


@atomic
def buy_again(shopper: Shopper, order: Order) -> tuple[list[str], str | None]:
    """Add what the order had, at today's prices. Returns notices, and a new guest cart's token."""
    if order.is_bespoke:
        raise Conflict("order_not_repeatable", _("This order cannot be bought again"))
    cart, token = lock_or_open_cart(shopper)
    goods = [(db.session.get_one(Variant, line.variant_id), line.quantity) for line in order.lines]
    return _fill(cart, shopper, goods), token


def lock_cart_of(order: Order) -> Cart | None:
    return db.session.scalar(locked(select(Cart).filter_by(id=order.cart_id)))


def remove_bought(order: Order) -> None:
    """Only what was bought leaves: anything added since stays."""
    cart = lock_cart_of(order)
    if cart is None:
        return
    for item in list(cart.items):
        bought = order.quantities.get(item.variant_id, 0)
        if bought >= item.quantity:
            cart.items.remove(item)
        else:
            item.quantity -= bought
    if cart.coupon_code == order.coupon_code:
        cart.coupon_code = ""
    if not cart.items:
        cart.shipping = None


def _fill(cart: Cart, shopper: Shopper, goods: Goods) -> list[str]:
    contents, notices = Contents(shopper, cart), []
    for variant, quantity in goods:
        name, had = variant.full_name, quantity_of(cart, variant)
        available = contents.available(variant)
        if available == 0:
            notices.append(_("%(name)s is no longer available, so it was left out.", name=name))
        elif not had and len(cart.items) >= MAX_LINES:
            notices.append(_("Your cart is full, so %(name)s was left out.", name=name))
        else:
            put(cart, variant, min(had + quantity, available))
            if had + quantity > available:
                notices.append(
                    _("Only %(n)d of %(name)s left, so your cart has that.", n=available, name=name)
                )
    return notices
