"""Links that open a WhatsApp chat with an order's buyer."""

from urllib.parse import quote

from shop.core.errors import Invalid
from shop.core.i18n import _, speaking
from shop.core.runtime import store_link
from shop.core.store import Store
from shop.fulfilment.collecting import request_to_pay
from shop.orders.models import Order
from shop.setup.details import international_number


def greeting_link(order: Order) -> str:
    with speaking(order.buyer_language):
        greeting = _(
            "Hello %(name)s, this is %(store)s, about your order %(number)s.",
            name=order.first_name,
            store=Store.load().name,
            number=order.number,
        )
    return _chat(order, greeting)


def pay_link(order: Order) -> str:
    with speaking(order.buyer_language):
        hello = _("Hello %(name)s,", name=order.first_name)
        where = _("Pay here: %(link)s", link=store_link(order.private_path))
        return _chat(order, f"{hello}\n{request_to_pay(order)}\n{where}")


def _chat(order: Order, text: str) -> str:
    """Without a number that WhatsApp could know, it asks whom to send the text to."""
    try:
        number = international_number(order.phone, order.country).removeprefix("+")
    except Invalid:
        number = ""
    return f"https://wa.me/{number}?text={quote(text, safe='')}"
