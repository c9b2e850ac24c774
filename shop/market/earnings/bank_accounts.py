"""Where a seller is paid: look the account up, see its name, then confirm it.

Another account is always another subaccount. A payment under way therefore goes where it was going,
and a lost reply from Paystack cannot leave money going anywhere but to the account on show.
A subaccount is never updated, which would undo a stop that the merchant has put on its payouts.
"""

from datetime import timedelta
from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import delete, select

from shop.accounts.identity import IdentityProof, confirm_identity
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Invalid, NotFound, TooManyRequests
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Text
from shop.core.tokens import seal, unseal
from shop.market.earnings import banks, telling
from shop.market.earnings.models import BankAccount
from shop.market.sellers.finding import approved_seller, lock_seller
from shop.market.sellers.models import Seller
from shop.payments.refunds.gateway import Bank
from shop.payments.settings import mode
from shop.staff.audit import audit

LOOKUPS_A_DAY = 10  # A lookup gives the name behind any account number.
DAY = timedelta(days=1)
TIME_TO_CONFIRM = timedelta(minutes=30)
AUDITED_AS = "seller.bank_account_changed"


def _digits(text: str) -> str:
    digits = text.replace(" ", "")
    if not (digits.isascii() and digits.isdecimal() and 6 <= len(digits) <= 20):
        raise ValueError(_("Enter the account number, in digits."))
    return digits


class BankLookup(Input):
    bank_code: Annotated[str, Text(20)] = Field(examples=["058"])
    account_number: Annotated[str, Text(34, code=True), AfterValidator(_digits)] = Field(
        repr=False, examples=["0123456789"]
    )


class BankConfirmation(IdentityProof):
    lookup_id: Id


def account_of(seller: Seller) -> BankAccount | None:
    theirs = select(BankAccount).filter_by(seller_id=seller.id)
    confirmed = theirs.where(BankAccount.confirmed_at.is_not(None))
    return db.session.scalar(confirmed.order_by(BankAccount.confirmed_at.desc()).limit(1))


def look_up(seller: Seller, asked: BankLookup) -> BankAccount:
    bank = next((each for each in banks.list_banks() if each.code == asked.bank_code), None)
    if bank is None:
        raise Invalid(bank_code=_("Choose one of these banks."))
    lookup_id = _count_lookup(seller.id, bank, asked.account_number).id
    if not (name := banks.account_name(bank.code, asked.account_number)):
        raise Invalid(account_number=_("That bank has no account with this number."))
    return _keep_name(lookup_id, name)


def lookup_of(seller: Seller, lookup_id: int) -> BankAccount:
    theirs = select(BankAccount).filter_by(id=lookup_id, seller_id=seller.id)
    found = db.session.scalar(theirs.where(BankAccount.created_at > clock.now() - TIME_TO_CONFIRM))
    if found is None or not found.account_name:
        raise NotFound("lookup_not_found", _("Enter the bank account again."))
    return found


def confirm(seller: Seller, given: BankConfirmation, ip_address: str) -> BankAccount:
    account = lookup_of(seller, given.lookup_id)
    confirm_identity(seller.customer, given, ip_address)
    number, current = unseal(account.sealed_number) or "", account_of(seller)
    known_as = ""
    if current and seller.can_be_paid and current.bank_code == account.bank_code:
        known_as = seller.subaccount_code if unseal(current.sealed_number) == number else ""
    made_in = mode()
    if known_as and banks.is_active(known_as):
        return adopt(account.id, known_as, made_in)
    code = banks.make_subaccount(seller.business_name, account.bank_code, number)
    return adopt(account.id, code, made_in)


@atomic
def adopt(account_id: int, subaccount_code: str, made_in: str) -> BankAccount:
    seller = lock_seller(db.session.get_one(BankAccount, account_id).seller_id)
    approved_seller(seller.customer)  # They may have been banned while Paystack answered.
    account, former = db.session.get_one(BankAccount, account_id), account_of(seller)
    is_new = seller.subaccount_code != subaccount_code
    account.subaccount_code, account.confirmed_at = subaccount_code, clock.now()
    seller.subaccount_code, seller.subaccount_mode = subaccount_code, made_in
    if is_new:
        telling.staff_of_subaccount(seller)
    if is_new or former is not account:
        before = {"bank_account": former.label} if former else {}
        after = {"bank_account": account.label, "subaccount": subaccount_code}
        audit(None, AUDITED_AS, seller.id, seller.business_name, before=before, after=after)
        telling.of_bank_account(seller, account)
    return account


@atomic
def _count_lookup(seller_id: int, bank: Bank, number: str) -> BankAccount:
    """Written before Paystack is asked, so that wrong numbers and racing requests count too."""
    lock_seller(seller_id)
    is_old = BankAccount.created_at <= clock.now() - DAY
    rows_changed(
        delete(BankAccount).filter_by(seller_id=seller_id, confirmed_at=None).where(is_old)
    )
    recent = select(BankAccount.created_at).filter_by(seller_id=seller_id).where(~is_old)
    if len(times := db.session.scalars(recent).all()) >= LOOKUPS_A_DAY:
        raise TooManyRequests(
            "too_many_lookups",
            _("You have looked up too many accounts. Try again tomorrow."),
            retry_after=int((min(times) + DAY - clock.now()).total_seconds()) + 1,
        )
    account = BankAccount(seller_id=seller_id, bank_code=bank.code, bank_name=bank.name[:100])
    account.sealed_number, account.last4 = seal(number), number[-4:]
    db.session.add(account)
    return account


@atomic
def _keep_name(account_id: int, name: str) -> BankAccount:
    account = db.session.get_one(BankAccount, account_id)
    account.account_name = name
    return account
