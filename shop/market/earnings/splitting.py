"""Fixing each seller's share when a payment starts, and asking Paystack to pay it to them."""

from collections.abc import Sequence

from sqlalchemy import select

from shop.core.database import db
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.fulfilment.parcels import senders_of
from shop.market.earnings.arithmetic import divide, fit, room_for_sellers, worth_when_paid
from shop.market.earnings.balances import unclaimed_balance
from shop.market.earnings.models import Share
from shop.market.sellers.finding import lock_seller
from shop.market.sellers.models import Seller
from shop.market.settings import MarketSettings
from shop.orders.models import Order, PaymentMethod
from shop.payments import attempts, ledger
from shop.payments.models import Payment, PaymentState, Problem
from shop.payments.settings import mode


def shares_of(payment: Payment) -> Sequence[Share]:
    if not any(senders_of(payment.order)):
        return []
    theirs = select(Share).filter_by(payment_id=payment.id)
    return db.session.scalars(theirs.order_by(Share.seller_id)).all()


def lock_sellers(order: Order) -> list[Seller]:
    return [lock_seller(each) for each in senders_of(order) if each]


def all_trading(sellers: Sequence[Seller]) -> bool:
    """Read afresh under their locks, since an account may have closed in the meantime."""
    stopped = select(Seller.id).where(Seller.id.in_([it.id for it in sellers]), ~Seller.trading())
    return db.session.scalar(stopped.limit(1)) is None


def paid_out(payment: Payment, shares: Sequence[Share]) -> list[int]:
    """What Paystack gave each. It splits whatever it takes, even money that then buys nothing."""
    is_real = payment.problem is not Problem.WRONG_MODE
    is_ours = (
        payment.state is PaymentState.RECEIVED and payment.received_currency == payment.currency
    )
    return fit(payment.received if is_real and is_ours else 0, [each.amount for each in shares])


@ledger.payment_opened.add
def _freeze_shares(payment: Payment) -> None:
    order = payment.order
    if not (sellers := lock_sellers(order)):
        return
    if not all_trading(sellers):
        raise Conflict("seller_not_trading", _("A seller of these goods is no longer selling."))
    rate = MarketSettings.load().commission_basis_points
    earned = {each.id: worth_when_paid(order, each.id, rate).net for each in sellers}
    is_online = payment.method is PaymentMethod.PAYSTACK
    payable = [each.id for each in sellers if is_online and each.can_be_paid]
    amounts = divide(
        room_for_sellers(payment.amount, payment.currency),
        {each: earned[each] for each in payable},
        # Only one try at an order can pay for it, so its earlier tries have claimed nothing.
        {each: unclaimed_balance(each, apart_from_order=order.id) for each in payable},
    )
    db.session.add_all(
        Share(
            payment_id=payment.id,
            seller_id=each.id,
            mode=mode(),
            subaccount_code=each.subaccount_code if each.id in payable else "",
            commission_basis_points=rate,
            earned=earned[each.id],
            amount=amounts.get(each.id, 0),
        )
        for each in sellers
    )


@attempts.further_terms.add
def _split(payment: Payment) -> dict[str, object]:
    paying = [each for each in shares_of(payment) if each.amount]
    subaccounts = [{"subaccount": each.subaccount_code, "share": each.amount} for each in paying]
    split = {"type": "flat", "bearer_type": "account", "subaccounts": subaccounts}
    return {"split": split} if paying else {}
