"""Mail to the buyer about an order."""

from collections.abc import Sequence

from shop.core.i18n import _, speaking
from shop.core.money import format_money
from shop.core.runtime import store_link
from shop.notifications.mail import Letter, send_mail
from shop.orders.models import Order


def send_receipt(order: Order) -> None:
    with speaking(order.buyer_language):
        subject = _("Receipt for order %(number)s", number=order.number)
        thanks = _("Thank you. Your order %(number)s is paid for.", number=order.number)
        write_to_buyer(order, subject, [thanks], itemised=True, key=f"receipt:{order.id}")


def write_to_buyer(
    order: Order,
    subject: str,
    paragraphs: Sequence[str],
    *,
    itemised: bool = False,
    button_label: str = "",
    key: str | None = None,
) -> None:
    """Word it, and call this, while `speaking(order.buyer_language)`.

    An order taken by staff may have no email address, and then nothing is sent.
    """
    if not order.email:
        return
    letter = Letter(
        subject=subject,
        paragraphs=[_("Hello %(name)s,", name=order.first_name), *paragraphs],
        rows=_rows(order) if itemised else (),
        total=(_("Total"), format_money(order.total, order.currency)) if itemised else None,
        button=(button_label or _("See your order"), store_link(order.private_path)),
        footnotes=_where(order) if itemised else (),
    )
    send_mail(order.email, letter, key=key)


def adjustments(order: Order) -> list[tuple[str, int]]:
    """What stands between the goods and the total, as every summary of the order lists it."""
    rows = []
    if order.discount:
        label = _("Discount (%(code)s)", code=order.coupon_code)
        rows.append((label if order.coupon_code else _("Discount"), -order.discount))
    if not order.is_bespoke:
        rows.append((_("Pickup") if order.pickup_address else _("Delivery"), order.delivery))
    if order.tax:
        included = _("Includes %(tax)s", tax=order.tax_label)
        rows.append((included if order.tax_included else order.tax_label, order.tax))
    return rows


def _rows(order: Order) -> list[tuple[str, str]]:
    goods = [(f"{line.quantity} × {line.full_name}", line.subtotal) for line in order.lines]
    rows = goods + adjustments(order)
    return [(label, format_money(amount, order.currency)) for label, amount in rows]


def _where(order: Order) -> list[str]:
    if order.pickup_address:
        return [_("Collect from: %(place)s", place=order.pickup_address)]
    place = ", ".join(order.address_lines)
    return [_("Delivery to: %(place)s", place=place)] if order.address else []
