"""Buying one thing that is in no catalogue, online, with no cart and nothing to deliver."""

from dataclasses import astuple, dataclass
from uuid import uuid4

from sqlalchemy import select

from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.catalog.models import Product, ProductStatus, Variant
from shop.checkout.starting import Started, hold_deadline, paid_unheard
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.store import Store
from shop.core.tokens import digest
from shop.orders import lifecycle
from shop.orders.drafting import draft_order
from shop.orders.models import FulfilmentStatus, Order, OrderStatus, PaymentMethod
from shop.orders.quote import quote
from shop.payments import ledger, offline
from shop.payments.attempts import Attempt, WayBackFor, attempt_for, carry_out
from shop.payments.settings import secret_key
from shop.pricing.redemption import Buyer
from shop.pricing.tax import TaxSettings
from shop.shipping.address import Address


@dataclass(frozen=True)
class Bespoke:
    key: str  # Tells it from other things of the same name and price.
    name: str
    price: int  # The store's tax rule applies to it, as to any product.
    return_path: str  # The page that the buyer came from, and goes back to.
    seller_id: int | None = None


@atomic
def order_for(customer: Customer, thing: Bespoke, email: str = "") -> Order:
    """The customer's unpaid order on the same terms, or else a new one.

    Paystack needs an email address, so `email` must be given for an account that has none.
    """
    lock(customer)
    if not (email := customer.email or email):
        raise Invalid(email=_("Enter an email address for your receipt."))
    fingerprint = digest(repr((astuple(thing), email, TaxSettings.load().rule)))
    same = select(Order).filter_by(customer_id=customer.id, fingerprint=fingerprint)
    if order := db.session.scalar(same.filter_by(placed_at=None, status=OrderStatus.PENDING)):
        return order
    priced = quote([(_make_variant(thing), 1)], Buyer(customer.id, email))
    order = draft_order(priced, _addressee(customer, email), PaymentMethod.PAYSTACK)
    order.customer_id, order.fingerprint = customer.id, fingerprint
    order.return_path, order.fulfilment_status = thing.return_path, FulfilmentStatus.DELIVERED
    db.session.add(order)
    db.session.flush()
    return order


def pay(order: Order, way_back: WayBackFor) -> Started:
    """Call it outside any transaction. An order that is paid for is not asked for again."""
    if earlier := paid_unheard(Order.id == order.id):
        return Started(order, earlier)
    outcome = _ask_for_money(order.id)
    if isinstance(outcome, Started):
        return outcome
    return Started(order, carry_out(outcome, way_back))


@atomic
def withdraw(order_id: int) -> bool:
    """Stop offering it, unless it is paid for. Money that still comes for it is late."""
    order = lifecycle.lock_order(order_id)
    if order.paid_at is None:
        order.status, order.cancelled_at = OrderStatus.CANCELLED, clock.now()
        order.expires_at = None
    return order.paid_at is None


@atomic
def _ask_for_money(order_id: int) -> Started | Attempt:
    order = lifecycle.lock_order(order_id)
    if order.status is OrderStatus.COMPLETED:
        return Started(order, next(it for it in ledger.payments_of(order) if it.paid_for_order))
    if order.status is OrderStatus.CANCELLED or (order.total and not secret_key()):
        raise Conflict("order_not_payable", _("This order cannot be paid for online"))
    if not order.total:
        return Started(order, offline.pay_in_full(order, PaymentMethod.FREE))
    lifecycle.reserve(order, hold_deadline())
    return attempt_for(order)


def _make_variant(thing: Bespoke) -> Variant:
    product = Product(
        name=thing.name[:255],
        slug=f"bespoke-{uuid4().hex}",
        status=ProductStatus.BESPOKE,
        seller_id=thing.seller_id,
    )
    cost = None if thing.seller_id else 0
    variant = Variant(product=product, price=thing.price, cost_price=cost, track_stock=False)
    db.session.add(variant)
    db.session.flush()
    return variant


def _addressee(customer: Customer, email: str) -> Address:
    first_name, _space, last_name = (customer.name or _("Customer")).partition(" ")
    known = {"first_name": first_name, "last_name": last_name, "email": email}
    blank = dict.fromkeys(Address.model_fields, "") | {"country": Store.load().country}
    return Address.model_construct(None, **blank | known)
