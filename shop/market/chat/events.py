"""The record that sockets are fed from, whichever process or machine holds them.

Each event is written with both its people locked. One person's events therefore commit in the
order of their ids, and "those after the last one I saw" never misses or repeats any.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

from sqlalchemy import delete, or_, select
from sqlalchemy.orm import joinedload

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import after_commit, atomic, db, locked, rows_changed
from shop.core.hooks import Hook
from shop.core.outbox import job
from shop.market.chat.models import ChatEvent, EventKind, Message

KEPT_FOR = timedelta(hours=1)

# Called after the commit, with the ids of the customers who have news.
committed: Hook[[Collection[int]], None] = Hook()


def lock_people(customer_ids: Collection[int]) -> dict[int, Customer]:
    both = select(Customer).where(Customer.id.in_(customer_ids)).order_by(Customer.id)
    return {customer.id: customer for customer in db.session.scalars(locked(both))}


def record(kind: EventKind, message: Message) -> None:
    people = (message.sender_id, message.recipient_id)
    db.session.add_all(ChatEvent(customer_id=each, kind=kind, message=message) for each in people)
    after_commit(lambda: committed(people))


def events_between(spans: Mapping[int, tuple[int, int]]) -> Sequence[ChatEvent]:
    """For each customer's id, those after the first event id and up to the second."""
    wanted = (
        (ChatEvent.customer_id == customer_id) & ChatEvent.id.between(after + 1, last)
        for customer_id, (after, last) in spans.items()
    )
    events = select(ChatEvent).where(or_(*wanted)).options(joinedload(ChatEvent.message))
    return db.session.scalars(events.order_by(ChatEvent.id)).all()


@job("chat.tidy", every=timedelta(hours=1))
@atomic
def forget_old_events() -> None:
    rows_changed(delete(ChatEvent).where(ChatEvent.created_at < clock.now() - KEPT_FOR))
