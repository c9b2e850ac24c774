"""A seller's bank accounts and ledger, in their data export and when they close their account."""

from collections.abc import Iterator

from sqlalchemy import delete, select, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core.database import db, in_transaction, rows_changed
from shop.core.i18n import _
from shop.core.money import format_money, json_amount
from shop.core.runtime import config
from shop.core.store import Store
from shop.market.earnings.balances import balance_of, shares_under_way
from shop.market.earnings.bank_accounts import AUDITED_AS
from shop.market.earnings.models import BankAccount, Entry
from shop.market.sellers.finding import lock_seller, seller_of
from shop.staff.models import AuditEntry

OF_ACCOUNT = ("bank_name", "account_name", "last4", "created_at", "confirmed_at")
OF_ENTRY = ("kind", "mode", "order_number", "note", "created_at")


@belongings.records_of.add
def _export(customer: Customer) -> belongings.Records:
    if (seller := seller_of(customer)) is None:
        return {}
    accounts = select(BankAccount).filter_by(seller_id=seller.id).order_by(BankAccount.id)
    entries = select(Entry).filter_by(seller_id=seller.id).order_by(Entry.id)
    return {
        "bank_accounts": [_fields(each, OF_ACCOUNT) for each in db.session.scalars(accounts)],
        "earnings": [
            _fields(each, OF_ENTRY) | {"amount": json_amount(each.amount)}
            for each in db.session.scalars(entries)
        ],
    }


def _fields(row: object, names: tuple[str, ...]) -> dict[str, object]:
    return {name: getattr(row, name) for name in names}


@belongings.reasons_to_stay.add
def _unsettled(customer: Customer) -> Iterator[str]:
    if (seller := seller_of(customer)) is None:
        return
    if in_transaction():
        lock_seller(seller.id)
    balance = balance_of(seller.id, "live") or balance_of(seller.id)  # Whatever the key is now.
    amount = format_money(abs(balance), Store.load().currency)
    if balance < 0:
        yield _("You owe the store %(amount)s. Contact us to settle it.", amount=amount)
    if balance > 0:
        yield _("The store owes you %(amount)s. Contact us to be paid.", amount=amount)
    if shares_under_way(seller.id):
        yield _("Someone is paying for your goods at this moment.")


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """The ledger's amounts and dates stay, for the store's books."""
    if (seller := seller_of(customer)) is None:
        return
    seller.subaccount_code = seller.subaccount_mode = ""
    rows_changed(delete(BankAccount).filter_by(seller_id=seller.id))
    rows_changed(update(Entry).filter_by(seller_id=seller.id).values(note=""))
    changes = update(AuditEntry).filter_by(action=AUDITED_AS, target_id=seller.id)
    rows_changed(changes.values(before={}, after={}))


@belongings.is_worth_stealing.add
def _is_a_seller(customer: Customer) -> bool:
    """Even without a bank account: a thief could add one, and be paid the balance."""
    return config.marketplace and seller_of(customer) is not None
