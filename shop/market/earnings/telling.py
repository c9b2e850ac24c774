"""What a seller hears about their money, and staff about where it goes."""

from collections.abc import Callable

from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.money import format_money
from shop.core.store import Store
from shop.market.earnings.models import BankAccount, Entry
from shop.market.sellers.models import Seller
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders.models import Order

EARNINGS = "/sell/earnings"


def of_sale(seller: Seller, order: Order, earned: int) -> None:
    def title() -> str:
        amount = format_money(earned, order.currency)
        return _(
            "New sale: order %(number)s earns you %(amount)s", number=order.number, amount=amount
        )

    theirs = (line for line in order.lines if line.seller_id == seller.id)
    goods = "\n".join(f"{line.quantity} × {line.full_name}" for line in theirs)
    _tell(seller, order, title, lambda: goods)


def of_reversal(seller: Seller, order: Order, change: int) -> None:
    def title() -> str:
        if change > 0:
            return _("A refund on order %(number)s did not go through", number=order.number)
        return _(
            "Order %(number)s was refunded or cancelled, in whole or part", number=order.number
        )

    def body() -> str:
        amount = format_money(abs(change), order.currency)
        if change > 0:
            return _("%(amount)s is back in your earnings.", amount=amount)
        return _(
            "%(amount)s comes off your earnings. Check the order before you send anything.",
            amount=amount,
        )

    _tell(seller, order, title, body)


def of_stray_money(seller: Seller, order: Order, paid: int) -> None:
    def title() -> str:
        return _("You were paid %(amount)s too much", amount=format_money(paid, order.currency))

    with speaking(seller.customer.language):
        body = _(
            "A buyer paid too late, twice or the wrong amount, and Paystack passed a share on to "
            "you. It will be taken from your later sales. Send only what is listed under Sales."
        )
    notify(seller.customer, Kind.SALE, title, EARNINGS, body=body)


def of_entry_by_hand(seller: Seller, entry: Entry) -> None:
    def title() -> str:
        return f"{entry.description}: {format_money(abs(entry.amount), Store.load().currency)}"

    notify(seller.customer, Kind.SALE, title, EARNINGS, body=entry.note)


def of_bank_account(seller: Seller, account: BankAccount) -> None:
    def title() -> str:
        return _("Your sales are now paid to %(account)s", account=account.label)

    with speaking(seller.customer.language):
        body = _("If you did not do this, change your password and contact us at once.")
    notify(seller.customer, Kind.SECURITY, title, "/sell/bank-account", body=body)


@speaking(STAFF_LANGUAGE)
def staff_of_subaccount(seller: Seller) -> None:
    message = _(
        "A seller has a new bank account. Paystack may hold their money until you verify "
        "subaccount %(code)s on its dashboard.",
        code=seller.subaccount_code,
    )
    notify_staff(Topic.PAYMENT_NEEDS_ATTENTION, message, payee_id=seller.id)


def _tell(seller: Seller, order: Order, title: Callable[[], str], body: Callable[[], str]) -> None:
    path = EARNINGS if order.is_bespoke else f"/sell/orders/{order.id}"
    with speaking(seller.customer.language):
        notify(seller.customer, Kind.SALE, title, path, body=body(), order_id=order.id)
