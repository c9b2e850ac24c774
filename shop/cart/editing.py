"""What a shopper does to a cart."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field
from sqlalchemy import Select, bindparam, select
from sqlalchemy.orm import contains_eager

from shop.cart.carts import Shopper, lock_cart, lock_or_open_cart
from shop.cart.contents import MAX_LINES, MAX_QUANTITY, Contents
from shop.cart.models import Cart, CartItem
from shop.catalog.models import Product, ProductStatus, Variant
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, ShopError
from shop.core.i18n import _
from shop.core.inputs import Blankable, Id, Input, Text, Whole
from shop.core.reading import prepared
from shop.core.text import fold
from shop.inventory.stock import OutOfStock
from shop.orders.quote import usable_coupon
from shop.orders.sellers import is_own_goods

Quantity = Annotated[int, Whole(1, MAX_QUANTITY)]
OptionalId = Annotated[Id | None, Blankable]
Options = Annotated[
    dict[Annotated[str, Text(100)], Annotated[str, Text(100)]], Field(max_length=10)
]


class CartAddition(Input):
    """`product_id` is enough for a product with one variant; `variant_id` is always enough."""

    product_id: OptionalId = None
    variant_id: OptionalId = None
    selected_variant: Options | None = Field(
        None,
        description="With `product_id`, in place of `variant_id`: each option by name.",
        examples=[{"Colour": "Indigo", "Size": "M"}],
    )
    quantity: Quantity = 1


class CartLineChoice(Input):
    cart_item_id: OptionalId = None
    product_id: OptionalId = None
    variant_id: OptionalId = None


class CartQuantity(CartLineChoice):
    quantity: Quantity


class CouponEntry(Input):
    code: Annotated[str, Text(40, code=True)]


@dataclass(frozen=True)
class Added:
    name: str
    new_token: str | None


@atomic
def add(shopper: Shopper, addition: CartAddition) -> Added:
    cart, token = lock_or_open_cart(shopper)
    with db.session.no_autoflush:  # A new cart is written with its first line, or not at all.
        variant = _variant_on_sale(addition)
        if is_own_goods(shopper.as_buyer(), variant.product):
            raise Conflict("own_listing", _("You cannot buy your own listing."))
        quantity = quantity_of(cart, variant) + addition.quantity
        _require_available(Contents(shopper, cart), variant, quantity)
        put(cart, variant, quantity)
    return Added(variant.full_name, token)


@atomic
def set_quantity(shopper: Shopper, change: CartQuantity) -> int:
    """Returns what the line now comes to."""
    cart = lock_cart(shopper)
    item = _chosen_item(cart, change)
    if cart is None or item is None:
        raise ShopError("not_in_cart", _("Product not found in cart"))
    _require_available(Contents(shopper, cart), item.variant, change.quantity)
    put(cart, item.variant, change.quantity)
    return item.variant.price * item.quantity


@atomic
def remove(shopper: Shopper, choice: CartLineChoice) -> None:
    cart = lock_cart(shopper)
    item = _chosen_item(cart, choice)
    if cart is None or item is None:
        raise ShopError("not_in_cart", _("Item not found in cart"))
    cart.items.remove(item)


@atomic
def apply_coupon(shopper: Shopper, entry: CouponEntry) -> None:
    contents = Contents(shopper, lock_cart(shopper))
    if contents.cart is None or not contents.goods:
        raise Invalid(code=_("Add something to your cart first."))
    own_orders = contents.holding_order_ids
    coupon = usable_coupon(entry.code, contents.goods, shopper.as_buyer(), own_orders)
    contents.cart.coupon_code = coupon.code


@atomic
def remove_coupon(shopper: Shopper) -> None:
    if cart := lock_cart(shopper):
        cart.coupon_code = ""


def quantity_of(cart: Cart, variant: Variant) -> int:
    return sum(item.quantity for item in cart.items if item.variant_id == variant.id)


def put(cart: Cart, variant: Variant, quantity: int) -> None:
    """Make the locked cart hold exactly this many, at a price the shopper has now seen."""
    item = next((item for item in cart.items if item.variant_id == variant.id), None)
    if item is None:
        if len(cart.items) >= MAX_LINES:
            detail = _("A cart holds %(n)d different things at most.", n=MAX_LINES)
            raise ShopError("cart_full", _("Cart is full"), detail=detail)
        item = CartItem(variant_id=variant.id, variant=variant)
        cart.items.append(item)
    item.quantity, item.price_seen = quantity, variant.price
    cart.updated_at = clock.now()


def _variant_on_sale(addition: CartAddition) -> Variant:
    if not (addition.product_id or addition.variant_id):
        fields = {"product_id": _("Choose a product.")}
        raise ShopError("validation_failed", _("Product ID is required"), fields=fields)
    query = _first_two_variants(bool(addition.product_id), bool(addition.variant_id))
    ids = {"product_id": addition.product_id, "variant_id": addition.variant_id}
    variants = db.session.scalars(query, ids).all()
    if not (variants and variants[0].for_sale):
        detail = _("This is no longer for sale.")
        raise ShopError("product_not_found", _("Product not found"), detail=detail)
    if addition.selected_variant and not addition.variant_id:
        return _variant_with(variants[0].product, addition.selected_variant)
    if len(variants) > 1:
        raise Invalid(variant_id=_("Choose one of this product's options."))
    return variants[0]


def _variant_with(product: Product, options: dict[str, str]) -> Variant:
    wanted = {fold(name): fold(value) for name, value in options.items()}
    for variant in product.variants:
        own = zip(product.option_names, variant.option_values, strict=False)
        if wanted == {fold(name): fold(value) for name, value in own}:
            return variant
    raise Invalid(selected_variant=_("Choose one of this product's options."))


@prepared
def _first_two_variants(by_product: bool, by_variant: bool) -> Select[Variant]:
    query = select(Variant).join(Variant.product).options(contains_eager(Variant.product))
    in_carts = Product.status.in_((ProductStatus.ACTIVE, ProductStatus.CONSIGNED))
    query = query.where(Variant.archived_at.is_(None), in_carts)
    if by_product:
        query = query.where(Variant.product_id == bindparam("product_id"))
    if by_variant:
        query = query.where(Variant.id == bindparam("variant_id"))
    return query.limit(2)


def _chosen_item(cart: Cart | None, choice: CartLineChoice) -> CartItem | None:
    if not (choice.cart_item_id or choice.product_id or choice.variant_id):
        fields = {"product_id": _("Choose a line of the cart.")}
        message = _("Product ID or cart item ID is required")
        raise ShopError("validation_failed", message, fields=fields)
    items = [
        item
        for item in (cart.items if cart else [])
        if choice.cart_item_id in (None, item.id)
        and choice.variant_id in (None, item.variant_id)
        and choice.product_id in (None, item.variant.product_id)
    ]
    if len(items) > 1:
        raise Invalid(variant_id=_("The cart has several of this product's options. Name one."))
    return items[0] if items else None


def _require_available(contents: Contents, variant: Variant, quantity: int) -> None:
    available = contents.available(variant)
    if available == 0:
        raise OutOfStock(_("%(name)s has sold out.", name=variant.full_name))
    if quantity > available:
        detail = _("You can have %(n)d of %(name)s at most.", n=available, name=variant.full_name)
        raise OutOfStock(detail)
