"""The two numbers at the top of a customer's every page, in one statement."""

from typing import NamedTuple

from sqlalchemy import Select, bindparam, func, select

from shop.accounts.models import Customer
from shop.cart.carts import units_in_cart
from shop.core.reading import prepared, read_rows
from shop.notices.models import Notice


class Counts(NamedTuple):
    in_cart: int
    unread: int


def masthead_counts(customer: Customer) -> Counts:
    [(in_cart, unread)] = read_rows(_counts(), key=customer.id)
    return Counts(int(in_cart or 0), unread)


@prepared
def _counts() -> Select[int, int]:
    unread = select(func.count(Notice.id)).filter_by(customer_id=bindparam("key"), read_at=None)
    return select(units_in_cart("customer_id").scalar_subquery(), unread.scalar_subquery())
