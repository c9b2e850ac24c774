"""Freezing a quote into an order."""

import json

from sqlalchemy import inspect

from shop.core.database import Model
from shop.core.errors import ShopError
from shop.core.i18n import STAFF_LANGUAGE, _, current_language, speaking
from shop.core.money import MAX_AMOUNT
from shop.core.store import Store
from shop.core.tokens import digest
from shop.orders.models import Order, OrderLine, PaymentMethod
from shop.orders.quote import Quote
from shop.shipping.address import Address


def draft_order(quote: Quote, address: Address, method: PaymentMethod, note: str = "") -> Order:
    """An order that is not saved yet. Two drafts of the same terms have the same fingerprint."""
    totals, delivery = quote.totals, quote.delivery
    if max(totals.subtotal, totals.total) > MAX_AMOUNT:
        detail = _("This order is too large to pay for at once.")
        raise ShopError("invalid_cart_amount", _("Invalid cart amount"), detail=detail)
    order = Order(
        **address.model_dump(include=set(Address.model_fields)),
        payment_method=method,
        note=note,
        language=current_language().code,
        coupon_code=quote.coupon.code if quote.coupon else "",
        currency=Store.load().currency,
        subtotal=totals.subtotal,
        discount=totals.discount,
        delivery=totals.delivery,
        delivery_tax=totals.delivery_tax,
        tax=totals.tax,
        tax_label=quote.tax_label,
        tax_included=totals.tax_included,
        total=totals.total,
    )
    if delivery:
        with speaking(STAFF_LANGUAGE):
            order.delivery_name = delivery.name if delivery.id else _("Free delivery")
        order.pickup_address = delivery.pickup_address
        order.min_days, order.max_days = delivery.min_days, delivery.max_days
    order.lines = [
        OrderLine(
            product_id=variant.product_id,
            variant_id=variant.id,
            seller_id=variant.product.seller_id,
            product_name=variant.product.name,
            variant_title=variant.title,
            sku=variant.sku,
            image_url=variant.product.thumbnail_url,
            quantity=quantity,
            unit_price=variant.price,
            unit_cost=variant.cost_price,
            discount=priced.discount,
            tax=priced.tax,
            total=priced.total,
        )
        for (variant, quantity), priced in zip(quote.goods, totals.lines, strict=True)
    ]
    lines = sorted(order.lines, key=lambda line: line.variant_id)
    order.fingerprint = digest(json.dumps([_terms(row) for row in (order, *lines)]))
    return order


def _terms(row: Model) -> list[object]:
    # A picture, a cost or a language that changes leaves the buyer's bargain as it was.
    incidental = {"image_url", "unit_cost", "return_path", "is_in_parcels", "language"}
    names = {column.key for column in inspect(type(row)).columns} - incidental
    return [getattr(row, name) for name in sorted(names)]
