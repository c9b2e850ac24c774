from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.visitor import device
from blueprints.market.earnings.schemas import (
    BankChoiceOut,
    BankChoicesOut,
    BankLookupOut,
    EarningsOut,
    PayoutAccountOut,
)
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.market.earnings import bank_accounts, banks
from shop.market.sellers.finding import approved_seller

bp = Blueprint("market_earnings_api", __name__, url_prefix="/api")


@bp.get("/earnings")
@operation("Earnings retrieved")
def get_earnings(query: Paging, customer: Customer) -> EarningsOut:
    """The seller's totals, balance and ledger."""
    return EarningsOut.of_page(approved_seller(customer), query)


@bp.get("/banks")
@operation("Banks retrieved")
def list_seller_banks(customer: Customer) -> BankChoicesOut:
    """The banks that a seller can be paid at."""
    approved_seller(customer)
    return BankChoicesOut(banks=[BankChoiceOut.of(each) for each in banks.list_banks()])


@bp.get("/bank-account")
@operation("Bank account retrieved")
def get_bank_account(customer: Customer) -> PayoutAccountOut:
    """Where the seller is paid."""
    return PayoutAccountOut.describe(approved_seller(customer))


@bp.post("/bank-account/lookups")
@operation("Bank account found", status=201)
def look_up_bank_account(body: bank_accounts.BankLookup, customer: Customer) -> BankLookupOut:
    """The name on an account, for the seller to confirm within 30 minutes. Ten a day."""
    return BankLookupOut.of(bank_accounts.look_up(approved_seller(customer), body))


@bp.put("/bank-account")
@operation("Bank account saved")
def set_bank_account(body: bank_accounts.BankConfirmation, customer: Customer) -> PayoutAccountOut:
    """Be paid to the account that was looked up. It needs the password or a code."""
    seller = approved_seller(customer)
    bank_accounts.confirm(seller, body, device().ip_address)
    return PayoutAccountOut.describe(seller)
