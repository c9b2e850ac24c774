"""Taking a person out of the records that outlive their account.

This is the one place that rewrites history, and it changes only words: never an amount, a date,
or who on the staff did what. History refuses changes through its models, hence the UPDATEs.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, and_, delete, or_, select, update
from sqlalchemy.orm import InstrumentedAttribute

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import db, rows_changed
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.outbox import Job
from shop.core.text import fold
from shop.core.tokens import new_token
from shop.fulfilment.models import Parcel
from shop.notifications.models import Notification, Topic
from shop.orders import lifecycle
from shop.orders.models import Order, OrderEvent, OrderStatus
from shop.payments.models import PaymentEvent
from shop.payments.refunds.models import Refund
from shop.pricing.models import CouponUse
from shop.reviews.models import Review
from shop.shoppers.holdings import Holdings
from shop.shoppers.models import CheckoutReminder
from shop.staff.models import AuditEntry
from shop.webhooks.models import Delivery

Redact = Callable[[str], str]

BLANK = "***"
ERASED_FROM_ORDERS = (
    *("last_name", "email", "phone", "address", "postal_code", "note"),
    *("tracking_number", "tracking_url", "fingerprint"),
)
TYPED_INTO_AUDIT = ("reason", "reply", "note", "tracking_number", "tracking_url")


@speaking(STAFF_LANGUAGE)
def no_name() -> str:
    return _("Closed account")


def no_email(customer: Customer) -> str:
    """Unique, and at a domain that sign-up refuses and mail cannot reach."""
    return f"closed-{customer.id}@account.invalid"


@speaking(STAFF_LANGUAGE)
def anonymise_records(held: Holdings) -> None:
    redact, customer = _redactor(held), held.account
    order_ids, emails = [each.id for each in held.orders], {each.email for each in held.orders}
    for order in held.orders:
        _anonymise_order(order, customer, redact)
    for payment in held.payments:
        payment.authorization_url = ""  # Paystack's page shows the payer's email.
    for request in held.returns:
        request.reason, request.reply = BLANK, redact(request.reply)
    parcels = update(Parcel).where(Parcel.order_id.in_(order_ids))
    rows_changed(parcels.values(tracking_number="", tracking_url=""))
    uses = update(CouponUse).where(CouponUse.order_id.in_(order_ids))
    rows_changed(uses.values(email=no_email(customer)))
    rows_changed(delete(CheckoutReminder).where(CheckoutReminder.order_id.in_(order_ids)))

    payment_ids = [payment.id for payment in held.payments]
    _rewrite(PaymentEvent.detail, PaymentEvent.payment_id.in_(payment_ids), redact)
    _rewrite(Refund.reason, Refund.order_id.in_(order_ids), redact)
    for words in (Review.title, Review.comment, Review.reply):
        _rewrite(words, Review.customer_id == customer.id, redact)
    _anonymise_audit_log(held, redact)
    _anonymise_notifications(order_ids, redact)
    _anonymise_webhooks(held.orders, emails)
    if customer.has_email:
        _forget_mail(customer.email)


def _redactor(held: Holdings) -> Redact:
    """Blanks the details we know of wherever someone typed them, with or without accents."""
    customer = held.account
    names = [customer.name, *(order.full_name for order in held.orders)]
    phones = [customer.phone, customer.phone_number or "", *(order.phone for order in held.orders)]
    details = {customer.email, *phones, *(re.sub("[^0-9]", "", phone) for phone in phones)}
    details.update(" ".join(names).split(), (address.street for address in customer.addresses))
    details.update(text for order in held.orders for text in (order.email, order.address))
    details.update([fold(text) for text in details])
    longest_first = sorted((text for text in details if len(text) > 1), key=len, reverse=True)
    # Whole words only, so that a short name takes nothing out of a longer word or a reference.
    pattern = rf"(?<![\w-])(?:{'|'.join(map(re.escape, longest_first))})(?!\w)"
    # Never longer than what it replaces, or the text might outgrow its column.
    return partial(re.compile(pattern, re.IGNORECASE).sub, lambda found: BLANK[: len(found[0])])


def _anonymise_order(order: Order, customer: Customer, redact: Redact) -> None:
    """The town, state and country stay, for tax and reports."""
    if order.placed_at is None and order.status is OrderStatus.PENDING:
        # Money that still comes for it is then put before staff, and buys nothing.
        lifecycle.release(order)
        order.status, order.cancelled_at, order.expires_at = (
            OrderStatus.CANCELLED,
            clock.now(),
            None,
        )
    for name in ERASED_FROM_ORDERS:
        setattr(order, name, "")
    order.first_name, order.token, order.customer_id = no_name(), new_token(), customer.id
    for event in order.events:
        if (message := redact(_without_remarks(event))) != event.message:
            entry = update(OrderEvent).filter_by(id=event.id)
            rows_changed(entry.values(message=message, translations=None))


def _without_remarks(event: OrderEvent) -> str:
    if event.kind == "note":
        return _("A note was removed when the customer closed their account.")
    if event.kind == "cancelled":
        return _("Order cancelled.")
    return event.message.partition("\n")[0]  # A return's reason and reply follow the first line.


def _anonymise_audit_log(held: Holdings, redact: Redact) -> None:
    def about(kind: str, ids: Sequence[int]) -> ColumnElement[bool]:
        return and_(AuditEntry.target_type == kind, AuditEntry.target_id.in_(ids))

    def redact_facts(facts: Mapping[str, Any]) -> dict[str, Any]:
        typed = {name: facts[name] for name in TYPED_INTO_AUDIT if facts.get(name)}
        return dict(facts) | {
            name: BLANK if name.startswith("tracking") else redact(text)
            for name, text in typed.items()
        }

    labelled = update(AuditEntry).where(about("customer", [held.account.id]))
    rows_changed(labelled.values(label=no_name(), folded_label=fold(no_name())))
    theirs = or_(
        about("customer", [held.account.id]),
        about("order", [each.id for each in held.orders]),
        about("payment", [each.id for each in held.payments]),
        about("review", [each.id for each in held.reviews]),
    )
    _rewrite(AuditEntry.before, theirs, redact_facts)
    _rewrite(AuditEntry.after, theirs, redact_facts)


def _anonymise_notifications(order_ids: Sequence[int], redact: Redact) -> None:
    naming_buyers = select(Notification).filter_by(type=Topic.REFUND_NEEDS_ATTENTION)
    for notification in db.session.scalars(naming_buyers).all():
        if notification.data.get("order_id") in order_ids:
            notification.message = redact(notification.message)


def _anonymise_webhooks(orders: Sequence[Order], former_emails: set[str]) -> None:
    addresses = {order.id: order.as_address().model_dump() for order in orders}
    for email in former_emails:
        naming = Delivery.body.contains(f'"email":{json.dumps(email)}', autoescape=True)
        for delivery in db.session.scalars(select(Delivery).where(naming)).all():
            message = json.loads(delivery.body)
            if address := addresses.get(message["data"].get("order_id")):
                message["data"]["shipping"] = address
                delivery.body = json.dumps(message, separators=(",", ":"))


def _forget_mail(email: str) -> None:
    """Letters not yet sent, and what a mail server said when it refused one."""
    mail = Job.kind == "mail.deliver"
    unsent = delete(Job).where(mail, Job.done_at.is_(None), Job.payload["to"].as_string() == email)
    rows_changed(unsent.execution_options(synchronize_session=False))
    refused = update(Job).where(mail, Job.last_error.contains(email, autoescape=True))
    rows_changed(refused.values(last_error=BLANK))


def _rewrite(
    column: InstrumentedAttribute[Any], which: ColumnElement[bool], edit: Callable[[Any], object]
) -> None:
    model: Any = column.class_
    for row_id, value in db.session.execute(select(model.id, column).where(which)).all():
        if (edited := edit(value)) != value:
            rows_changed(update(model).filter_by(id=row_id).values({column: edited}))
