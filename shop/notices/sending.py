"""Telling a customer something: in their account, by mail and by push."""

from collections.abc import Callable

from shop.accounts.models import Customer
from shop.core.database import db
from shop.core.i18n import _, speaking
from shop.core.runtime import store_link
from shop.notices import devices
from shop.notices.models import Kind, Notice
from shop.notices.preferences import CHOICES, preference_for
from shop.notifications.mail import Letter, send_mail

INBOX = "/account/notifications"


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
    if wanted.push:
        devices.push(notice)


def _letter(notice: Notice, *, can_sign_in: bool) -> Letter:
    return Letter(
        subject=notice.title[:150],
        paragraphs=[notice.title, *filter(None, notice.body.splitlines())],
        button=(_("Open"), store_link(notice.path or INBOX)) if can_sign_in else None,
        unsubscribe_url=store_link(f"{INBOX}/choices") if notice.kind in CHOICES else "",
    )
