"""Telling a customer something: in their account, by mail and by push."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import db
from shop.core.errors import ShopError
from shop.core.i18n import _, speaking
from shop.core.runtime import store_link
from shop.core.store import Store
from shop.notices import devices
from shop.notices.models import Kind, Notice
from shop.notices.preferences import CHOICES, preference_for
from shop.notifications.mail import Letter, send_mail
from shop.sms.sending import send_text

INBOX = "/account/notifications"
LONGEST_TEXT = 300
TEXT_IS_OF_USE = timedelta(hours=4)


def notify(
    customer: Customer,
    kind: Kind,
    title: Callable[[], str],
    path: str,
    *,
    body: str = "",
    **data: object,
) -> None:
    """Record it in the current transaction. `title` is called in the customer's language."""
    if customer.is_closed:
        return
    wanted = preference_for(customer, kind)
    with speaking(customer.language):
        notice = Notice(
            customer_id=customer.id, kind=kind, title=title(), body=body, path=path, data=data
        )
        db.session.add(notice)
        db.session.flush()
        # A disabled account hears only what it cannot switch off, such as why it was banned.
        if wanted.mail and customer.is_verified and (customer.is_active or kind not in CHOICES):
            send_mail(customer.email, _letter(notice, can_sign_in=customer.is_active))
    if kind is Kind.SECURITY:
        text_in_place_of_mail(customer, title, body)
    if wanted.push:
        devices.push(notice)


def text_in_place_of_mail(customer: Customer, title: Callable[[], str], body: str) -> None:
    """Within the limits on texts. What it tells of goes ahead even if no text can."""
    if customer.is_verified or not customer.phone_number:
        return
    with speaking(customer.language):
        words = f"{Store.load().name[:30]}: {title()}. {body}".strip()
    with suppress(ShopError):
        send_text(
            customer.phone_number,
            words if len(words) <= LONGEST_TEXT else f"{words[: LONGEST_TEXT - 3]}...",
            until=clock.now() + TEXT_IS_OF_USE,
            ip_address=f"notice for {customer.id}",  # Nobody asked for it from anywhere.
            for_owner=True,
        )


def _letter(notice: Notice, *, can_sign_in: bool) -> Letter:
    return Letter(
        subject=notice.title[:150],
        paragraphs=[notice.title, *filter(None, notice.body.splitlines())],
        button=(_("Open"), store_link(notice.path or INBOX)) if can_sign_in else None,
        unsubscribe_url=store_link(f"{INBOX}/choices") if notice.kind in CHOICES else "",
    )
