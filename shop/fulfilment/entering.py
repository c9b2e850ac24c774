"""An order that staff took on WhatsApp, by phone or over the counter."""

from datetime import timedelta
from enum import StrEnum
from typing import Annotated

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, ShopError
from shop.core.i18n import _
from shop.core.inputs import Amount, Blankable, Email, Name, OptionalPhone, Text, Whole
from shop.core.money import format_money
from shop.core.store import Store
from shop.core.tokens import digest
from shop.fulfilment.entry_quote import EnteredTerms, EntryQuote, quote_entry
from shop.orders import lifecycle
from shop.orders.drafting import draft_order
from shop.orders.models import Order, PaymentMethod
from shop.payments import offline
from shop.payments.settings import secret_key
from shop.shipping.address import Address
from shop.staff.audit import audit
from shop.staff.models import Staff

MAX_HOLD_HOURS = 7 * 24


class EnteredPayment(StrEnum):
    PAY_LINK = "pay_link"
    PAY_ON_DELIVERY = "pay_on_delivery"
    PAID_IN_CASH = "paid_in_cash"
    PAID_BY_TRANSFER = "paid_by_transfer"


_METHODS = {
    EnteredPayment.PAY_LINK: PaymentMethod.PAYSTACK,
    EnteredPayment.PAY_ON_DELIVERY: PaymentMethod.PAY_ON_DELIVERY,
    EnteredPayment.PAID_IN_CASH: PaymentMethod.CASH,
    EnteredPayment.PAID_BY_TRANSFER: PaymentMethod.BANK_TRANSFER,
}


def _blank_or(value: object, check_email: ValidatorFunctionWrapHandler) -> object:
    is_blank = value is None or (isinstance(value, str) and not value.strip())
    return "" if is_blank else check_email(value)


OptionalEmail = Annotated[Email, WrapValidator(_blank_or)]


class EnteredOrder(EnteredTerms):
    first_name: Name
    last_name: Annotated[str, Text(100, required=False)] = ""
    email: OptionalEmail = Field("", description="A pay link needs one.")
    phone: OptionalPhone = ""
    address: Annotated[str, Text(255, required=False)] = ""
    note: Annotated[str, Text(1000, required=False, multiline=True)] = ""
    payment: EnteredPayment
    hold_hours: Annotated[int, Whole(1, MAX_HOLD_HOURS)] = Field(
        24, description="How long the goods wait for a pay link to be paid."
    )
    expected_total: Annotated[Amount | None, Blankable] = None  # The total that was quoted.
    entry_key: Annotated[str, Text(100, required=False)] = Field(
        "", description="Any random text. The same key with the same details makes one order."
    )


def enter_order(staff: Staff, entered: EnteredOrder) -> Order:
    key = digest(entered.model_dump_json()) if entered.entry_key else None
    try:
        return _save(staff, entered, key)
    except (IntegrityError, ShopError):
        # The twin of a double submit has taken the key, and perhaps the last of the stock too.
        if key and (twin := db.session.scalar(select(Order).filter_by(entry_key=key))):
            return twin
        raise


@atomic
def _save(staff: Staff, entered: EnteredOrder, key: str | None) -> Order:
    priced = quote_entry(entered)
    _require_complete(entered, priced)
    order = _draft(entered, priced)
    if entered.expected_total not in (None, order.total):
        amount = format_money(order.total, order.currency)
        detail = _("The total is now %(amount)s. Check it, then save again.", amount=amount)
        raise Conflict("total_changed", _("The total has changed"), detail=detail)
    order.entry_key, order.customer_id = key, priced.buyer.customer_id
    db.session.add(order)
    db.session.flush()

    lifecycle.reserve(order, clock.now() + timedelta(hours=entered.hold_hours))
    if order.payment_method is PaymentMethod.PAYSTACK:
        lifecycle.place(order, staff)
    elif order.payment_method is PaymentMethod.PAY_ON_DELIVERY:
        offline.place_unpaid(order, staff)
    else:
        offline.pay_in_full(order, order.payment_method, staff)
    terms = {"total": format_money(order.total, order.currency), "payment": entered.payment}
    audit(staff, "order.entered", order.id, order.number, after=terms)
    return order


def _require_complete(entered: EnteredOrder, priced: EntryQuote) -> None:
    problems, delivery = dict(priced.problems), priced.quote.delivery
    if not entered.items:
        problems["items"] = _("Add at least one product.")
    if not entered.in_person:
        is_pickup = delivery and delivery.pickup_address
        for field in () if is_pickup else ("phone", "address", "city", "state"):
            if not getattr(entered, field):
                problems[field] = _("A delivery needs this.")
        if delivery and entered.delivery_method_id not in (None, delivery.id):
            problems["delivery_method_id"] = _("Choose one of the options for this address.")
    if entered.payment is EnteredPayment.PAY_LINK and priced.quote.totals.total:
        if not secret_key():
            problems["payment"] = _("A pay link needs Paystack, which is not set up yet.")
        elif not entered.email:
            problems["email"] = _("A pay link needs the customer's email.")
    if problems:
        raise Invalid(**problems)


def _draft(entered: EnteredOrder, priced: EntryQuote) -> Order:
    store = Store.load()
    given = entered.model_dump(include=set(Address.model_fields))
    given["country"] = entered.country or store.country
    address = Address.model_construct(**given)  # Staff may leave out what a shopper may not.
    method = _METHODS[entered.payment] if priced.quote.totals.total else PaymentMethod.FREE
    order = draft_order(priced.quote, address, method, entered.note)
    order.language = None  # That of staff says nothing of the buyer's.
    if entered.in_person:
        order.delivery_name = _("In person")
        order.pickup_address = (store.address or store.name)[:500]
    return order
