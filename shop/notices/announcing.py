"""A notice that staff write to customers they choose."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core.database import atomic, db
from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Text
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.staff.audit import audit
from shop.staff.models import Staff

MOST_READERS = 100


class Readers(Input):
    customer_ids: Annotated[list[Id], Field(min_length=1, max_length=MOST_READERS)]


class Announcement(Readers):
    title: Annotated[str, Text(150)]
    body: Annotated[str, Text(2000, required=False, multiline=True)] = ""


def chosen_readers(readers: Readers) -> list[Customer]:
    chosen = select(Customer).where(Customer.id.in_(readers.customer_ids), Customer.is_active)
    found = list(db.session.scalars(chosen.order_by(Customer.id)))
    if lost := sorted(set(readers.customer_ids) - {each.id for each in found}):
        problem = _("These are not active customers: %(ids)s.", ids=", ".join(map(str, lost)))
        raise Invalid(customer_ids=problem)
    return found


@atomic
def announce(staff: Staff, new: Announcement) -> int:
    """To all of them or none. Returns how many there were."""
    readers = chosen_readers(new)
    for customer in readers:
        notify(customer, Kind.ANNOUNCEMENT, lambda: new.title, "", body=new.body)
    audit(staff, "notice.sent", None, new.title, after=new.model_dump(exclude={"title"}))
    return len(readers)
