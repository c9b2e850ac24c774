"""Where Paystack sends a buyer afterwards."""

from shop.core.runtime import frontend_link, store_link
from shop.orders.models import Order
from shop.payments.attempts import WayBack


def to_pages(order: Order) -> WayBack:
    # The order's token goes along: a banking app may come back in a browser without our cookies.
    cancelled = order.return_path or (order.private_path if order.placed_at else "/checkout")
    return WayBack(store_link(f"/checkout/return/{order.token}"), store_link(cancelled))


def to_frontend(order: Order) -> WayBack:
    return WayBack(frontend_link("/checkout/return"), frontend_link(order.return_path or "/cart"))
