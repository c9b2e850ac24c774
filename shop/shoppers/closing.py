"""Closing an account. Its row and its orders stay for the books, with nobody's name on them."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field
from sqlalchemy import delete, select

from shop.accounts import belongings
from shop.accounts.customers import drop_credentials, lock, require_active
from shop.accounts.identity import IdentityProof, confirm_identity, email_is_guarded
from shop.accounts.models import Customer, EmailCode
from shop.auth import lockout
from shop.cart.carts import Shopper, lock_cart
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import Text
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentStatus
from shop.payments.cards import remove_all_cards
from shop.payments.refunds.models import Refund
from shop.reviews.writing import unsign_reviews
from shop.shoppers import anonymising
from shop.shoppers.avatars import remove_avatar
from shop.shoppers.holdings import Holdings, holdings_of, ordered_by
from shop.shoppers.models import Favorite
from shop.shoppers.recipients import forget_recipient


class AccountClosing(IdentityProof):
    email: Annotated[str, Text(254, required=False)] = Field(
        "", description="The account's own, in place of the password if it has none."
    )


def needs_proof(customer: Customer) -> bool:
    """Typing the email will do only where nothing else about the account asks for proof."""
    return customer.has_password or not customer.has_email or email_is_guarded(customer)


def close_account(customer: Customer, proof: AccountClosing, ip_address: str) -> None:
    if proof.code or needs_proof(customer):
        confirm_identity(customer, proof, ip_address)
    elif proof.email.lower() != customer.email:
        raise Invalid(email=_("Type the email address of this account."))
    _close(customer)


def obstacles(held: Holdings) -> list[str]:
    """Why the store still needs to be able to reach this customer."""
    numbers = {order.id: order.number for order in held.orders}
    reasons = [reason for order in held.orders if (reason := _unfinished(order))]
    reasons += [
        _(
            "Your return for order %(number)s is waiting for an answer.",
            number=numbers[each.order_id],
        )
        for each in held.returns
        if each.is_open
    ]
    reasons += [
        _("Money for order %(number)s has yet to be settled.", number=numbers[order_id])
        for order_id in sorted(set(_with_unsettled_money(held)))
    ]
    return reasons + [each for more in belongings.reasons_to_stay(held.account) for each in more]


def _unfinished(order: Order) -> str:
    if order.status is OrderStatus.CANCELLED or order.payment_status is PaymentStatus.REFUNDED:
        return ""
    if order.placed_at is None:
        waiting = _("You have a payment under way. Finish it, or try again once it has lapsed.")
        return waiting if order.is_holding else ""
    if order.payment_status is PaymentStatus.UNPAID:
        return _("Order %(number)s has not been paid for or cancelled.", number=order.number)
    if order.fulfilment_status is not FulfilmentStatus.DELIVERED:
        return _("Order %(number)s has not reached you yet.", number=order.number)
    return ""


def _with_unsettled_money(held: Holdings) -> Iterator[int]:
    cancelled = (order for order in held.orders if order.status is OrderStatus.CANCELLED)
    yield from (order.id for order in cancelled if order.net_paid)
    yield from (each.order_id for each in held.payments if each.has_open_problem)
    yield from (each.payment.order_id for each in held.disputes if not each.resolved_at)
    yield from (each.order_id for each in held.refunds if _is_owed(each))


def _is_owed(refund: Refund) -> bool:
    if refund.progress.resolved_at:
        return False
    if refund.stands:
        return not refund.status.has_ended
    return refund.for_order and refund.payment.refunded < refund.payment.received


@atomic
def _close(customer: Customer) -> None:
    lock(customer)
    require_active(customer)
    erase_account(customer)


def erase_account(customer: Customer) -> None:
    """The caller holds its lock."""
    cart = lock_cart(Shopper(customer))
    db.session.execute(locked(select(Order.id).where(ordered_by(customer)).order_by(Order.id)))
    held = holdings_of(customer)
    if reasons := obstacles(held):
        detail = " ".join(dict.fromkeys(reasons))
        raise Conflict("account_in_use", _("Account cannot be closed yet"), detail=detail)

    belongings.erase(customer)
    unsign_reviews(customer)
    anonymising.anonymise_records(held)
    remove_all_cards(customer)
    forget_recipient(customer.email)
    rows_changed(delete(Favorite).filter_by(customer_id=customer.id))
    if cart:
        db.session.delete(cart)
    _empty_account(customer)


def _empty_account(customer: Customer) -> None:
    holders = [str(customer.id), *filter(None, [customer.google_id])]
    for name in filter(None, (customer.email, customer.phone_number)):
        lockout.unblock(customer.realm, name)
    drop_credentials(customer)
    codes = (EmailCode.email == customer.email) | EmailCode.holder.in_(holders)
    rows_changed(delete(EmailCode).where(codes))
    remove_avatar(customer)
    customer.addresses.clear()
    customer.name, customer.email = anonymising.no_name(), anonymising.no_email(customer)
    customer.phone = ""
    customer.language = None
    customer.is_active, customer.closed_at = False, clock.now()
