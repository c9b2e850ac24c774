"""What checking out would cost and offer, for an address that may be half typed."""

from dataclasses import dataclass
from typing import Annotated

from shop.cart.contents import Contents
from shop.cart.editing import OptionalId
from shop.core.inputs import Input, Text
from shop.core.store import Store
from shop.orders.models import PaymentMethod
from shop.orders.quote import Quote
from shop.payments.settings import methods_for
from shop.shipping.estimate import DeliverySummary
from shop.shipping.options import Destination

PlaceName = Annotated[str, Text(100, required=False)]


class QuoteRequest(Input):
    country: PlaceName = ""
    state: PlaceName = ""
    city: PlaceName = ""
    email: Annotated[str, Text(254, required=False)] = ""  # A coupon may be limited by customer.
    delivery_method_id: OptionalId = None


@dataclass(frozen=True)
class Preview:
    quote: Quote
    payment_methods: list[PaymentMethod]
    needs_address: bool


def preview(contents: Contents, asked: QuoteRequest) -> Preview:
    needs_address = DeliverySummary.load().has_zones and not asked.state
    place = Destination(asked.country or Store.load().country, asked.state, asked.city)
    quote = contents.quote(
        None if needs_address else place, asked.delivery_method_id, asked.email.lower()
    )
    zone_id = quote.delivery.zone_id if quote.delivery else None
    methods = methods_for(quote.totals.total, zone_id, split=quote.has_sellers_goods)
    return Preview(quote, methods, needs_address)
