from typing import Self

from blueprints.core.schemas import Money, Schema
from shop.cart.contents import Contents, Line
from shop.core.store import Store
from shop.orders.sellers import sender_name


class CartLineOut(Schema):
    id: int
    product_id: int
    variant_id: int
    product_name: str
    variant_title: str
    slug: str
    seller_id: int | None
    seller_name: str | None
    image_url: str | None
    quantity: int
    max_quantity: int
    price: Money
    subtotal: Money
    can_buy: bool
    notice: str | None

    @classmethod
    def describe(cls, line: Line) -> Self:
        variant, product = line.variant, line.variant.product
        is_withheld = line.is_withheld
        seller_id = None if is_withheld else product.seller_id
        return cls.of(
            line.item,
            product_id=product.id,
            product_name=product.shown_name if is_withheld else product.name,
            variant_title=variant.title,
            slug=product.slug,
            seller_id=seller_id,
            seller_name=sender_name(seller_id) if seller_id else None,
            image_url=None if is_withheld else product.image_url,
            max_quantity=line.available,
            price=variant.price,
            subtotal=line.subtotal,
            can_buy=not line.problem,
            notice=line.notice or None,
        )


class TotalsOut(Schema):
    subtotal: Money
    discount: Money
    delivery: Money
    tax: Money
    tax_included: bool
    total: Money


class CartOut(Schema):
    cart_id: int | None
    items: list[CartLineOut]
    summary: TotalsOut
    currency: str
    coupon_code: str | None
    coupon_problem: str | None
    can_check_out: bool
    cart_token: str | None

    @classmethod
    def describe(cls, contents: Contents) -> Self:
        cart, quote = contents.cart, contents.quote()
        return cls(
            cart_id=cart.id if cart else None,
            items=[CartLineOut.describe(line) for line in contents.lines],
            summary=TotalsOut.of(quote.totals),
            currency=Store.load().currency,
            coupon_code=(cart.coupon_code or None) if cart else None,
            coupon_problem=quote.coupon_problem or None,
            can_check_out=contents.can_check_out,
            cart_token=contents.shopper.token if cart else None,
        )


class CartChanged(Schema):
    message: str


class CartAdded(CartChanged):
    cart_token: str | None


class CartQuantitySet(CartChanged):
    new_quantity: int
    new_total: Money
