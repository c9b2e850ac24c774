"""Staff record money that passed between the store and a seller outside a split."""

from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import select

from shop.core.database import atomic, db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.inputs import Input, PositiveAmount, Text
from shop.core.money import format_money
from shop.core.store import Store
from shop.market.earnings import telling
from shop.market.earnings.balances import balance_of, unclaimed_balance
from shop.market.earnings.models import Entry, EntryKind
from shop.market.sellers.finding import lock_seller
from shop.payments.settings import mode
from shop.staff.audit import audit
from shop.staff.models import Staff


class EntryByHand(Input):
    kind: Literal["paid_by_hand", "repaid", "written_off"]
    amount: PositiveAmount
    note: Annotated[str, Text(500)] = Field(description="The seller sees it.")
    request_key: Annotated[str, Text(100)] = Field(
        description="Any text that is new for this entry. A repeat returns the first entry."
    )


@atomic
def record(staff: Staff, seller_id: int, given: EntryByHand) -> Entry:
    """It can only bring the balance nearer to zero."""
    seller, kind = lock_seller(seller_id), EntryKind(given.kind)
    amount = -given.amount if kind is EntryKind.PAID_BY_HAND else given.amount
    same = select(Entry).filter_by(seller_id=seller.id, request_key=given.request_key)
    if earlier := db.session.scalar(same):
        if (earlier.kind, earlier.amount, earlier.note) != (kind, amount, given.note):
            raise Conflict("request_key_used", _("Request key already used"))
        return earlier
    _require_owed(seller.id, kind, given.amount)
    entry = Entry(seller_id=seller.id, mode=mode(), kind=kind, amount=amount, staff=staff)
    entry.note, entry.request_key = given.note, given.request_key
    db.session.add(entry)
    facts = {"amount": format_money(given.amount, Store.load().currency)}
    audit(staff, f"seller.{kind}", seller.id, seller.business_name, after=facts)
    telling.of_entry_by_hand(seller, entry)
    return entry


def _require_owed(seller_id: int, kind: EntryKind, amount: int) -> None:
    is_payment = kind is EntryKind.PAID_BY_HAND
    most = max(0, unclaimed_balance(seller_id) if is_payment else -balance_of(seller_id))
    if amount <= most:
        return
    owed = format_money(most, Store.load().currency)
    if is_payment:
        detail = _("Only %(amount)s is owed and not in a payment under way.", amount=owed)
    else:
        detail = _("This seller owes only %(amount)s.", amount=owed)
    raise Conflict("more_than_owed", _("That is more than is owed"), detail=detail)
