"""One reminder for a checkout that was never paid for, if the merchant wants it sent."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated, Any

from sqlalchemy import ColumnElement, Select, exists, or_, select
from sqlalchemy.orm import aliased

from shop.catalog.models import Variant
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import ShopError
from shop.core.i18n import _, speaking
from shop.core.inputs import Changes, Input, Whole
from shop.core.money import format_money
from shop.core.outbox import job
from shop.core.runtime import store_link
from shop.core.store import Section, Store
from shop.core.tokens import digest, new_token
from shop.notifications.mail import Letter, send_mail
from shop.orders.lifecycle import lock_order
from shop.orders.models import Order, OrderStatus
from shop.payments.models import Payment
from shop.payments.settlement import settle
from shop.shoppers.models import CheckoutReminder, Recipient
from shop.shoppers.recipients import Mailing, lock_recipient, unsubscribe_link
from shop.staff.audit import audit
from shop.staff.models import Staff

TOO_LATE_AFTER = timedelta(days=1)  # So that switching reminders on does not mail the past.
QUIET_TIME = timedelta(days=7)  # Between two reminders to one mailbox.
BATCH = 20  # Each asks Paystack, whose allowance reconciliation needs too.


class ReminderSettings(Section):
    section = "reminders"

    enabled: bool = False
    delay_hours: int = 4


class _ReminderTerms(Input):
    enabled: bool
    delay_hours: Annotated[int, Whole(1, 72)]


class ReminderChanges(Changes, _ReminderTerms):
    pass


@atomic
def change_reminders(staff: Staff, changes: ReminderChanges) -> ReminderSettings:
    before = ReminderSettings.change()  # Read under its lock, so the record is of what was there.
    after = ReminderSettings.change(**changes.given())
    action = "settings.reminders_changed"
    audit(staff, action, None, "Reminders", before=dict(before), after=dict(after))
    return after


@job("reminders.send", every=timedelta(minutes=5), lease=timedelta(minutes=10))
def send_reminders() -> None:
    if ReminderSettings.load().enabled:
        for order_id in db.session.scalars(_left_unpaid().order_by(Order.id).limit(BATCH)).all():
            if _payments_are_known(order_id):
                _take_turn(order_id)


def _left_unpaid() -> Select[int]:
    """Each shopper's last checkout, if they have neither bought nor sent money since."""
    now = clock.now()
    left_by = now - timedelta(hours=ReminderSettings.load().delay_hours)
    other = aliased(Order)
    went_on = (other.id > Order.id) | (other.placed_at >= Order.created_at)
    # Money that could not buy its order leaves that order unplaced.
    sent_money = other.placed_at.is_(None) & exists().where(
        Payment.order_id == other.id, Payment.received_at > left_by - QUIET_TIME
    )
    return (
        select(Order.id)
        .where(Order.placed_at.is_(None), Order.status == OrderStatus.PENDING, Order.email != "")
        .where(Order.return_path.is_(None))  # A bespoke thing was never in a cart.
        .where(Order.updated_at.between(left_by - TOO_LATE_AFTER, left_by), Order.expires_at <= now)
        .where(~exists().where(CheckoutReminder.order_id == Order.id))
        .where(~exists().where(_same_shopper(other), went_on | sent_money))
    )


def _same_shopper(other: Any) -> ColumnElement[bool]:
    return or_(
        other.email == Order.email,
        other.cart_id == Order.cart_id,
        other.customer_id == Order.customer_id,
    )


def _payments_are_known(order_id: int) -> bool:
    """A webhook can be lost, and nobody who has paid should be told that they have not."""
    other = aliased(Order)
    theirs = select(other.id).join(Order, _same_shopper(other)).where(Order.id == order_id)
    still_open = select(Payment).where(Payment.order_id.in_(theirs), Payment.check_at.is_not(None))
    try:
        for payment in db.session.scalars(still_open).all():
            settle(payment, "reminder")
    except ShopError:
        return False
    return True


@atomic
def _take_turn(order_id: int) -> None:
    order = lock_order(order_id)
    if db.session.scalar(_left_unpaid().where(Order.id == order_id)) is None:
        return
    recipient, goods = lock_recipient(order.email), _still_available(order)
    reminder = CheckoutReminder(order_id=order_id)
    db.session.add(reminder)
    if goods and _may_remind(recipient):
        token = new_token()
        reminder.token_hash, recipient.reminded_at = digest(token), clock.now()
        with speaking(order.buyer_language):
            send_mail(order.email, _letter(goods, token, recipient))


def _may_remind(recipient: Recipient) -> bool:
    lately = recipient.reminded_at and recipient.reminded_at > clock.now() - QUIET_TIME
    return not lately and Mailing.REMINDERS not in recipient.unsubscribed


def _still_available(order: Order) -> list[Variant]:
    variants = (db.session.get_one(Variant, line.variant_id) for line in order.lines)
    return [variant for variant in variants if variant.for_sale and variant.available != 0]


def _letter(goods: Sequence[Variant], token: str, recipient: Recipient) -> Letter:
    """It quotes no name, which a stranger could have typed beside this address."""
    store = Store.load()
    return Letter(
        subject=_("You left something at %(store)s", store=store.name),
        paragraphs=[_("Your order was not paid for, and you can still finish it.")],
        rows=[(each.full_name, format_money(each.price, store.currency)) for each in goods],
        button=(_("Return to my cart"), store_link(f"/cart/restore/{token}")),
        footnotes=[_("This is the only reminder we will send about it.")],
        unsubscribe_url=unsubscribe_link(recipient, Mailing.REMINDERS),
    )
