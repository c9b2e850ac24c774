"""Customers as staff see them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Select, Subquery, and_, case, func, or_, select

from shop.accounts.customers import drop_number_and_second_step, lock
from shop.accounts.letters import sign_in_reset_letter
from shop.accounts.models import Customer
from shop.auth.logins import end_all_logins
from shop.auth.resets import cancel_resets
from shop.core.database import atomic, db
from shop.core.errors import Conflict, NotFound
from shop.core.hooks import Hook
from shop.core.i18n import _, speaking
from shop.core.inputs import Input, Text
from shop.core.paging import Page, Paging, paginate_by_id
from shop.core.scanning import mentions
from shop.core.text import fold
from shop.notifications.mail import send_mail
from shop.orders.models import Order, OrderStatus
from shop.staff.audit import audit
from shop.staff.models import Staff

# The end of a number is the same whether it begins with 0 or with the country's code.
PHONE_ENDING = 9

_PAID = Order.status == OrderStatus.COMPLETED
_SPENT = func.sum(case((_PAID, Order.total - Order.refunded), else_=0))

# Once a customer is blocked or unblocked: by whom, who, and why.
access_changed: Hook[[Staff, Customer, str], None] = Hook()


class CustomerSearch(Paging):
    q: Annotated[str, Text(200, required=False)] = Field("", description="Name, email or phone.")
    status: Literal["active", "blocked"] | None = None
    sort: Literal["newest", "name", "spent"] = "newest"


class CustomerAccess(Input):
    is_active: bool = Field(description="False blocks the customer and ends their logins.")
    reason: Annotated[str, Text(1000, required=False, multiline=True)] = Field(
        "", description="Recorded. In a marketplace the customer is also told it."
    )


@dataclass(frozen=True)
class Purchases:
    orders_count: int = 0
    total_spent: int = 0  # On paid orders, less refunds.
    last_order_at: datetime | None = None


def search_customers(search: CustomerSearch) -> Page[Customer]:
    query = select(Customer).filter_by(closed_at=None)
    if search.q:
        query = query.where(_matches(search.q))
    if search.status:
        query = query.filter_by(is_active=search.status == "active")
    ordered = query
    if search.sort == "name":
        ordered = query.order_by(Customer.folded_name)
    elif search.sort == "spent":
        spent = _biggest_spenders(query, search)
        ordered = query.outerjoin(spent, spent.c.customer_id == Customer.id)
        ordered = ordered.order_by(func.coalesce(spent.c.amount, 0).desc())
    return paginate_by_id(ordered.order_by(Customer.id.desc()), search, counted=query)


def _biggest_spenders(found: Select[Customer], search: CustomerSearch) -> Subquery:
    """As far as the end of the page, since joining everybody's total costs more than adding it."""
    amount = func.sum(Order.total - Order.refunded).label("amount")
    totals = select(Order.customer_id, amount).where(_PAID)
    if search.q or search.status:
        totals = totals.where(Order.customer_id.in_(found.with_only_columns(Customer.id)))
    else:
        closed = select(Customer.id).where(Customer.closed_at.is_not(None))
        totals = totals.having(Order.customer_id.is_not(None), Order.customer_id.not_in(closed))
    totals = totals.group_by(Order.customer_id).order_by(amount.desc(), Order.customer_id.desc())
    return totals.limit(search.skipped + search.per_page).subquery()


def get_customer(customer_id: int) -> Customer:
    if customer := db.session.get(Customer, customer_id):
        return customer
    raise NotFound("customer_not_found", _("Customer not found"))


def purchases_of(customers: Sequence[Customer]) -> dict[int, Purchases]:
    """By customer id."""
    found = {customer.id: Purchases() for customer in customers}
    rows = db.session.execute(
        select(Customer.id, func.count(), _SPENT, func.max(Order.placed_at))
        .join(Order, Order.customer_id == Customer.id)
        .where(Customer.id.in_(found), Order.placed_at.is_not(None))
        .group_by(Customer.id)
    )
    return found | {each: Purchases(count, int(spent), last) for each, count, spent, last in rows}


def lock_open_account(customer_id: int) -> Customer:
    customer = get_customer(customer_id)
    lock(customer)
    if customer.is_closed:
        raise Conflict("account_closed", _("The customer has closed this account"))
    return customer


@atomic
def set_access(staff: Staff, customer_id: int, access: CustomerAccess) -> Customer:
    customer = lock_open_account(customer_id)
    if customer.is_active == access.is_active:
        return customer
    customer.is_active = access.is_active
    # On unblocking too: a sign-in that overlapped the block may have left a login behind.
    end_all_logins(customer)
    cancel_resets(customer)
    audit(
        staff,
        "customer.unblocked" if customer.is_active else "customer.blocked",
        customer.id,
        customer.sign_in_name,
        before={"is_active": not customer.is_active},
        after=access.model_dump(exclude_defaults=True),
    )
    access_changed(staff, customer, access.reason)
    return customer


@atomic
def reset_sign_in(staff: Staff, customer_id: int) -> Customer:
    """For a customer who has lost their phone: back to signing in by email alone."""
    customer = get_customer(customer_id)
    lock(customer)
    if not customer.has_email:
        raise Conflict("email_needed", _("This customer has no email to sign in with"))
    if customer.phone_number or customer.second_step:
        drop_number_and_second_step(customer)
        end_all_logins(customer)
        with speaking(customer.language):
            send_mail(customer.email, sign_in_reset_letter())
        audit(staff, "customer.sign_in_reset", customer.id, customer.email)
    return customer


def _matches(text: str) -> ColumnElement[bool]:
    columns = (Customer.folded_name, Customer.email)
    has_every_word = and_(
        *(
            or_(*(mentions(column, word) for column in columns))
            for word in fold(text).split() or [text]
        )
    )
    digits = re.sub(r"[ ().+-]", "", text).lstrip("0")
    if re.fullmatch("[0-9]+", digits):
        numbers = (Customer.phone_digits, Customer.phone_number)
        return or_(has_every_word, *(mentions(each, digits[-PHONE_ENDING:]) for each in numbers))
    return has_every_word
