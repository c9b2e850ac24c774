"""Telling a customer something: in their account, by mail and by push."""

from collections.abc import Callable

from shop.accounts.models import Customer
from shop.core.database import db
from shop.notices.models import Kind, Notice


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
    notice = Notice(
        customer_id=customer.id, kind=kind, title=title(), body=body, path=path, data=data
    )
    db.session.add(notice)
