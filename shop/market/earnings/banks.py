"""Paystack's calls about sellers' bank accounts."""

from functools import lru_cache
from typing import Annotated

from pydantic import BaseModel, Field

from shop.core import clock
from shop.core.errors import Conflict
from shop.core.i18n import _
from shop.core.runtime import config
from shop.core.store import Store
from shop.market.settings import MarketSettings
from shop.payments import paystack
from shop.payments.paystack import PaystackDown, PaystackRefused, Words
from shop.payments.refunds import gateway
from shop.payments.refunds.gateway import Bank
from shop.payments.settings import secret_key

CURRENCIES = ("NGN", "GHS")  # Where Paystack can tell whose an account is.


class _Resolved(BaseModel):
    account_name: Annotated[Words, Field(min_length=1)]


class _Subaccount(BaseModel):
    subaccount_code: Annotated[str, Field(pattern=r"^ACCT_\w{1,35}$")]
    active: bool = True


def list_banks() -> list[Bank]:
    currency = Store.load().currency
    if not secret_key() or currency not in CURRENCIES:
        raise Conflict("sellers_cannot_be_paid", _("This store cannot pay sellers online yet."))
    return _banks(currency, (config.paystack_api_url, f"{clock.now():%F %H}"))


@lru_cache(maxsize=1)
def _banks(currency: str, _source_and_hour: tuple[str, str]) -> list[Bank]:
    return [bank for bank in gateway.banks(currency) if bank.code and bank.active is not False]


def account_name(bank_code: str, number: str) -> str:
    """Empty if the bank has no such account."""
    query: dict[str, str | int] = {"bank_code": bank_code, "account_number": number}
    try:
        reply = paystack.call("GET", "/bank/resolve", query=query)
    except PaystackRefused as refusal:
        if refusal.is_about_the_key:
            raise PaystackDown from refusal
        return ""
    return paystack.read(_Resolved, reply).account_name[:200]


def is_active(subaccount_code: str) -> bool:
    """False too if Paystack does not know it, as under another account's key."""
    try:
        reply = paystack.call("GET", f"/subaccount/{subaccount_code}")
    except PaystackRefused:
        return False
    return paystack.read(_Subaccount, reply).active


def make_subaccount(business_name: str, bank_code: str, number: str) -> str:
    """Its code."""
    details: dict[str, object] = {
        "business_name": business_name,
        "bank_code": bank_code,
        "settlement_bank": bank_code,  # Paystack's documents give it both names.
        "account_number": number,
        # Required, but never used: each payment names its own shares.
        "percentage_charge": MarketSettings.load().commission_basis_points / 100,
    }
    return paystack.read(_Subaccount, paystack.call("POST", "/subaccount", details)).subaccount_code
