"""Choosing goods for an order that staff enter, and pricing them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from shop.accounts.models import Customer
from shop.cart.contents import MAX_LINES
from shop.cart.editing import OptionalId, Quantity
from shop.catalog.models import Product, Variant
from shop.catalog.stockroom import StaffProductSearch, search_products
from shop.checkout.preview import PlaceName
from shop.core.database import db
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Text
from shop.core.store import Store
from shop.orders.quote import Quote, quote
from shop.pricing.redemption import Buyer
from shop.shipping.estimate import DeliverySummary
from shop.shipping.options import Destination

PRODUCTS_FOUND = 6


class EnteredItem(Input):
    variant_id: Id
    quantity: Quantity


class EnteredTerms(Input):
    """What decides the price."""

    items: Annotated[list[EnteredItem], Field(max_length=MAX_LINES)]
    in_person: bool = Field(False, description="The customer takes the goods from the shop.")
    country: PlaceName = Field("", description="The store's own, if empty.")
    state: PlaceName = ""
    city: PlaceName = ""
    delivery_method_id: OptionalId = Field(None, description="The cheapest, if empty.")
    coupon_code: Annotated[str, Text(40, required=False, code=True)] = ""
    email: Annotated[str, Text(254, required=False)] = ""  # A coupon may be limited by customer.

    @property
    def destination(self) -> Destination | None:
        if self.in_person or (DeliverySummary.load().has_zones and not self.state):
            return None
        return Destination(self.country or Store.load().country, self.state, self.city)


@dataclass(frozen=True)
class EntryQuote:
    quote: Quote
    buyer: Buyer
    problems: dict[str, str]  # By field: what would stop the order from being saved.


def find_goods(text: str) -> list[Variant]:
    """By name, SKU or code."""
    wanted = {"q": text, "status": "active", "sort": "name", "per_page": PRODUCTS_FOUND}
    products = search_products(StaffProductSearch.parse(wanted)).items
    return [variant for product in products for variant in product.variants]


def quote_entry(terms: EnteredTerms) -> EntryQuote:
    quantities = Counter[int]()
    for item in terms.items:
        quantities[item.variant_id] += item.quantity
    variants = _variants(list(quantities))
    buyer = _buyer(terms.email.lower())
    priced = quote(
        [(variants[each], units) for each, units in quantities.items() if each in variants],
        buyer,
        coupon_code=terms.coupon_code,
        destination=terms.destination,
        delivery_method_id=terms.delivery_method_id,
    )
    shortfalls = (_shortfall(variants.get(each), units) for each, units in quantities.items())
    problems = {
        "items": " ".join(filter(None, shortfalls)),
        "coupon_code": _coupon_problem(priced, buyer),
        "state": _("No delivery zone covers that place.")
        if terms.destination and not priced.delivery
        else "",
    }
    return EntryQuote(priced, buyer, {field: text for field, text in problems.items() if text})


def _variants(ids: Sequence[int]) -> dict[int, Variant]:
    with_photos = selectinload(Variant.product).selectinload(Product.images)
    found = db.session.scalars(select(Variant).where(Variant.id.in_(ids)).options(with_photos))
    return {variant.id: variant for variant in found}


def _buyer(email: str) -> Buyer:
    proved = select(Customer.id).where(Customer.email_verified_at.is_not(None))
    return Buyer(db.session.scalar(proved.filter_by(email=email)) if email else None, email)


def _shortfall(variant: Variant | None, units: int) -> str:
    if variant is None:
        return _("One of these products does not exist.")
    if not (variant.for_sale and variant.product.is_active):
        return _("%(name)s is not on sale.", name=variant.full_name)
    if variant.available is not None and variant.available < units:
        return _("%(name)s: only %(n)d in stock.", name=variant.full_name, n=variant.available)
    return ""


def _coupon_problem(priced: Quote, buyer: Buyer) -> str:
    # Or else everyone without an email would count as one customer.
    if priced.coupon and priced.coupon.max_uses_per_customer and not buyer.email:
        return _("This coupon is limited for each customer, so it needs their email.")
    return priced.coupon_problem
