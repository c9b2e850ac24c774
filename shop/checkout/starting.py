"""From a cart to an order, and on to its payment."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Literal

from sqlalchemy import ColumnElement, select

from shop.cart.carts import Shopper, count_items, lock_cart
from shop.cart.contents import Contents
from shop.cart.editing import OptionalId
from shop.cart.models import Cart
from shop.checkout.addresses import address_on_file, destination_of
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, NotFound, ShopError
from shop.core.i18n import _, current_language
from shop.core.inputs import Amount, Blankable, Input, Text
from shop.core.money import format_money
from shop.core.runtime import config
from shop.core.store import Store
from shop.inventory import stock
from shop.orders import lifecycle
from shop.orders.drafting import draft_order
from shop.orders.models import Order, OrderStatus, PaymentMethod
from shop.orders.quote import Quote
from shop.orders.sellers import is_own_goods
from shop.payments import cards, offline
from shop.payments.attempts import (
    Attempt,
    WayBackFor,
    attempt_for,
    carry_out,
    require_no_other_charge,
)
from shop.payments.models import Payment, PaymentState, SavedCard
from shop.payments.paystack import PaystackDown
from shop.payments.problems import explain_to_buyer
from shop.payments.settings import methods_for, secret_key
from shop.payments.settlement import find_unheard_money
from shop.pricing.redemption import Buyer, CouponRefused
from shop.shipping.address import Address

JUST_NOW = timedelta(minutes=10)


class CheckoutChoices(Input):
    payment_method: Literal["paystack", "bank_transfer", "pay_on_delivery"] = "paystack"
    delivery_method_id: OptionalId = None
    note: Annotated[str, Text(1000, required=False, multiline=True)] = ""
    expected_total: Annotated[Amount | None, Blankable] = None  # The total the shopper was shown.
    expected_goods: Annotated[str, Text(64, required=False)] = ""  # The quote's `goods_digest`.
    card_id: OptionalId = None
    save_card: bool = False


@dataclass(frozen=True)
class Started:
    order: Order
    payment: Payment | None  # None for an order to be paid offline.

    @property
    def pay_page(self) -> str:
        """Empty if the buyer has nowhere to go: a saved card was charged, or nothing is due now."""
        if self.payment is None or self.payment.state is PaymentState.RECEIVED:
            return ""
        return self.payment.authorization_url


class EmptyCart(ShopError):
    def __init__(self) -> None:
        detail = _("Your cart is empty.")
        super().__init__("invalid_cart_amount", _("Invalid cart amount"), detail=detail)


class CartNotReady(ShopError):
    def __init__(self, detail: str) -> None:
        super().__init__("cart_invalid", _("Cart validation failed"), detail=detail)


class EarlierPaymentReceived(Conflict):
    def __init__(self, payment: Payment) -> None:
        paid = _(
            "Your earlier payment has arrived, and order %(number)s is paid for. "
            "Check what is left in your cart, then confirm.",
            number=payment.order.number,
        )
        detail = paid if payment.paid_for_order else explain_to_buyer(payment)
        super().__init__("earlier_payment_received", _("An earlier payment arrived"), detail=detail)


def check_out(
    shopper: Shopper, address: Address | None, choices: CheckoutChoices, way_back: WayBackFor
) -> Started:
    """Without an address, the one on the customer's cart or profile is used."""
    their_cart = select(Cart.id).where(shopper.owns_cart)
    if earlier := paid_unheard(Order.cart_id.in_(their_cart) & Order.placed_at.is_(None)):
        if count_items(shopper):
            raise EarlierPaymentReceived(earlier)
        return Started(earlier.order, earlier)
    outcome = _freeze(shopper, address, choices)
    if isinstance(outcome, Started):
        return outcome
    payment = carry_out(outcome, way_back)
    return Started(payment.order, payment)


def pay_online(order: Order, way_back: WayBackFor) -> Started:
    """For an order that is placed and unpaid, as one sent by pay link."""
    earlier = paid_unheard(Order.id == order.id)
    return Started(order, earlier or carry_out(_reopen(order.id), way_back))


def can_pay_online(order: Order) -> bool:
    awaited = order.status is OrderStatus.PENDING and order.placed_at is not None
    return awaited and bool(order.email and secret_key())


def just_placed(shopper: Shopper) -> Order | None:
    """What emptied the cart a moment ago, for a form that was sent twice."""
    theirs = select(Order).join(Cart, Cart.id == Order.cart_id).where(shopper.owns_cart)
    recent = theirs.where(Order.placed_at > clock.now() - JUST_NOW)
    return db.session.scalar(recent.order_by(Order.placed_at.desc()).limit(1))


def paid_unheard(orders: ColumnElement[bool]) -> Payment | None:
    """Someone who starts again may have paid already, and never come back from Paystack."""
    try:
        return find_unheard_money(orders, "checkout")
    except PaystackDown:
        return None  # The other ways to pay must still work.


@atomic
def _freeze(
    shopper: Shopper, address: Address | None, choices: CheckoutChoices
) -> Started | Attempt:
    cart = lock_cart(shopper)
    if cart is None:
        raise ShopError("cart_not_found", _("Cart not found"), detail=_("Your cart is empty."))
    contents = Contents(shopper, cart)
    _require_ready(contents)
    address = address or address_on_file(shopper.customer, cart)
    quote = contents.quote(destination_of(address), choices.delivery_method_id, address.email)
    if quote.has_sellers_goods:
        _require_splittable(quote, shopper.as_buyer(address.email), choices)
    method = _agree_terms(quote, address, choices)

    order = _same_order_or(draft_order(quote, address, method, choices.note), cart)
    order.cart_id, order.customer_id = cart.id, shopper.as_buyer().customer_id
    order.language = current_language().code  # It may have changed since an earlier try.
    _reserve_in_place_of(order, contents.holding_order_ids)
    require_no_other_charge(order)
    if method is PaymentMethod.FREE:
        return Started(order, offline.pay_in_full(order, method))
    if method is not PaymentMethod.PAYSTACK:
        offline.place_unpaid(order)
        return Started(order, None)
    return attempt_for(
        order,
        card=_saved_card(shopper, choices.card_id) if choices.card_id else None,
        save_card_for=order.customer_id if choices.save_card else None,
    )


def _saved_card(shopper: Shopper, card_id: int) -> SavedCard:
    try:
        return cards.card_of(shopper.customer, card_id)
    except NotFound:
        problem = _("That card is no longer saved. Choose another way to pay.")
        raise Invalid(card_id=problem) from None


def _require_ready(contents: Contents) -> None:
    if not contents.lines:
        raise EmptyCart
    problems = [f"{ln.variant.full_name}: {ln.problem}" for ln in contents.lines if ln.problem]
    if problems:
        raise CartNotReady(" ".join(problems))


def _require_splittable(quote: Quote, buyer: Buyer, choices: CheckoutChoices) -> None:
    if any(is_own_goods(buyer, variant.product) for variant, _quantity in quote.goods):
        raise CartNotReady(_("You cannot buy your own listing."))
    # Paystack's documents disagree on whether a saved card's charge can carry its own split.
    if quote.totals.total and (choices.card_id or choices.payment_method != "paystack"):
        problem = _("Goods from other sellers are paid for online, on Paystack's page.")
        raise Invalid(payment_method=problem)


def _agree_terms(quote: Quote, address: Address, choices: CheckoutChoices) -> PaymentMethod:
    """Nobody is charged on terms they did not choose or see."""
    delivery, total = quote.delivery, quote.totals.total
    if not address.email:  # Paystack needs one, and a customer who signed up by phone has none.
        raise Invalid(email=_("Give an email address for your receipt."))
    if not address.first_name:
        raise Invalid(first_name=_("Give the name of the person this order is for."))
    if not address.address and (delivery is None or delivery.id is not None):
        raise Invalid(address=_("Save a delivery address first."))
    if delivery is None:
        raise Invalid(state=_("Sorry, we do not deliver there yet."))
    if choices.delivery_method_id not in (None, delivery.id):
        raise Invalid(delivery_method_id=_("Choose one of the options for this address."))
    if choices.expected_total is None and quote.coupon_problem:
        raise CouponRefused(quote.coupon_problem)
    if choices.expected_total not in (None, total):
        amount = format_money(total, Store.load().currency)
        detail = _("Your total is now %(amount)s. Check it, then confirm.", amount=amount)
        detail = f"{quote.coupon_problem} {detail}".strip()
        raise Conflict("total_changed", _("The total has changed"), detail=detail)
    if choices.expected_goods not in ("", quote.goods_digest):
        detail = _("What is in your cart has changed. Check it, then confirm.")
        raise Conflict("cart_changed", _("The cart has changed"), detail=detail)
    method = PaymentMethod(choices.payment_method) if total else PaymentMethod.FREE
    if method not in methods_for(total, delivery.zone_id):
        raise Invalid(payment_method=_("That way of paying is not available for this order."))
    return method


def _same_order_or(draft: Order, cart: Cart) -> Order:
    """The same terms are the same order, so paying for them twice shows as a duplicate."""
    same = select(Order.id).filter_by(cart_id=cart.id, fingerprint=draft.fingerprint)
    order_id = db.session.scalar(same.filter_by(status=OrderStatus.PENDING, placed_at=None))
    return lifecycle.lock_order(order_id) if order_id else draft


def _reserve_in_place_of(order: Order, earlier_ids: list[int]) -> None:
    earlier = [lifecycle.lock_order(each) for each in earlier_ids if each != order.id]
    # Before any coupon, as everywhere, and before the lines are written: MariaDB gives whoever
    # writes a line a shared lock on its variant, and two who then both want it alone deadlock.
    stock.lock_stock(order.quantities)
    db.session.add(order)
    db.session.flush()
    for each in earlier:
        lifecycle.release(each)
    try:
        lifecycle.reserve(order, hold_deadline())
    except stock.OutOfStock:
        raise CartNotReady(_("Sorry, something in your cart has just sold out.")) from None


@atomic
def _reopen(order_id: int) -> Attempt:
    order = lifecycle.lock_order(order_id)
    if not can_pay_online(order):
        raise Conflict("order_not_payable", _("This order cannot be paid for online"))
    if order.expires_at:
        lifecycle.require_on_offer(order)
        lifecycle.reserve(order, max(order.expires_at, hold_deadline()))
    return attempt_for(order)


def hold_deadline() -> datetime:
    return clock.now() + timedelta(seconds=config.stock_hold_seconds)
