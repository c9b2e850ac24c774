"""Telling the buyer, staff and other systems about a refund."""

from collections.abc import Callable

from shop.core.i18n import STAFF_LANGUAGE, _, _l, speaking
from shop.core.money import format_money
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import letters, lifecycle
from shop.orders.publishing import publish_order
from shop.payments.refunds.models import Refund, RefundRoute, RefundStatus
from shop.webhooks.events import Event

ROUTE_NAMES = {
    RefundRoute.PAYSTACK: _l("Through Paystack"),
    RefundRoute.BY_HAND: _l("Paid back by hand"),
    RefundRoute.DASHBOARD: _l("Made on Paystack's dashboard"),
    RefundRoute.DISPUTE: _l("Lost dispute"),
}


def announce(refund: Refund) -> None:
    if not refund.amount:
        return
    if refund.route is RefundRoute.DASHBOARD:
        with speaking(STAFF_LANGUAGE):
            alert_staff(refund, _("It was made on Paystack's dashboard. Stock was not changed."))
    if not refund.status.has_ended:
        _note(
            refund, lambda amount: _("Refund of %(amount)s started", amount=amount), by_staff=True
        )
        with speaking(refund.order.buyer_language):
            amount = _amount(refund)
            started = _("We are refunding %(amount)s to you, the way you paid.", amount=amount)
            _write(refund, started, _("It usually arrives within 3 to 10 working days."))
    announce_step(refund)


def announce_step(refund: Refund) -> None:
    if not refund.amount:
        return
    if refund.status is RefundStatus.PROCESSED:
        by_hand = refund.route is RefundRoute.BY_HAND
        _note(refund, lambda amount: _("%(amount)s refunded", amount=amount), by_staff=by_hand)
        if refund.for_order:
            publish_order(Event.ORDER_REFUNDED, refund.order)
    elif refund.status is RefundStatus.FAILED:
        _note(refund, lambda amount: _("Refund of %(amount)s did not go through", amount=amount))
        with speaking(STAFF_LANGUAGE):
            alert_staff(refund, f"{_('It failed.')} {refund.progress.detail}".strip())
    elif refund.status is RefundStatus.NEEDS_ATTENTION:
        with speaking(STAFF_LANGUAGE):
            alert_staff(refund, _("Paystack needs the buyer's bank account."))
    with speaking(refund.order.buyer_language):
        _write_of_step(refund)


@speaking(STAFF_LANGUAGE)
def alert_staff(refund: Refund, news: str) -> None:
    message = _(
        "Refund of %(amount)s for order #%(number)s: %(news)s",
        amount=_amount(refund),
        number=refund.order.number,
        news=news,
    )
    notify_staff(Topic.REFUND_NEEDS_ATTENTION, message, payment_id=refund.payment_id)


def _amount(refund: Refund) -> str:
    return format_money(refund.amount, refund.currency)


def _note(refund: Refund, about: Callable[[str], str], *, by_staff: bool = False) -> None:
    staff = refund.staff if by_staff else None
    lifecycle.note(refund.order, "refund", lambda: about(_amount(refund)), staff=staff)


def _write_of_step(refund: Refund) -> None:
    amount = _amount(refund)
    if refund.status is RefundStatus.PROCESSED:
        done = _("We have refunded %(amount)s to you.", amount=amount)
        if refund.route is RefundRoute.BY_HAND:
            _write(refund, done)
        elif refund.route is not RefundRoute.DISPUTE:  # Their own bank tells them of that.
            _write(refund, done, _("Your bank may take a few days to show it."))
    elif refund.status is RefundStatus.FAILED:
        failed = _("This refund of %(amount)s did not go through.", amount=amount)
        _write(refund, failed, _("Our staff have been told, and will look into it."))
    elif refund.status is RefundStatus.NEEDS_ATTENTION:
        request = _(
            "To finish your refund of %(amount)s we need your bank's name and your account "
            "number. Please reply to this message or contact us.",
            amount=amount,
        )
        _write(refund, request, _("We will never ask for your PIN, password or card details."))


def _write(refund: Refund, *paragraphs: str) -> None:
    items = [f"{each.quantity} × {each.order_line.full_name}" for each in refund.lines]
    if refund.delivery:
        items.append(_("delivery"))
    covers = [_("It is for: %(items)s.", items=", ".join(items))] if items else []
    reference = _("The refund's reference is %(reference)s.", reference=refund.reference)
    subject = _("Your refund for order %(number)s", number=refund.order.number)
    letters.write_to_buyer(refund.order, subject, [*paragraphs, *covers, reference])
