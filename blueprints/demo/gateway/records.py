"""What the gateway remembers. Amounts are in minor units, as Paystack's are."""

import secrets
from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel, Field

PAID_STATUSES = ("success", "reversal-pending", "reversed")


def now() -> datetime:
    return datetime.now(UTC)


def random_code() -> str:
    return secrets.token_hex(8)


class Transaction(BaseModel):
    id: int
    reference: str
    email: str
    amount: int
    requested_amount: int
    currency: str
    callback_url: str | None = None
    metadata: Any = ""
    channels: list[str] | None = None
    access_code: str = Field(default_factory=random_code)
    status: str = "abandoned"  # From the start, and not only once the buyer has given up.
    domain: str = "test"
    channel: str = "card"
    fees: int | None = None
    authorization_code: str | None = None
    split: dict[str, int] = {}  # Subaccount code: the flat share that was asked for.
    paid_out: dict[str, int] = {}  # What each got. A refund comes out of the merchant's money.
    created_at: datetime = Field(default_factory=now)
    paid_at: datetime | None = None

    @property
    def paid(self) -> bool:
        return self.status in PAID_STATUSES


class Refund(BaseModel):
    id: int
    transaction_reference: str
    amount: int
    reference: str | None = None
    customer_note: str = ""
    merchant_note: str = ""
    status: str = "pending"
    account_number: str | None = None
    created_at: datetime = Field(default_factory=now)
    refunded_at: datetime | None = None

    @property
    def under_way(self) -> bool:
        return self.status not in ("processed", "failed")


class Dispute(BaseModel):
    id: int
    transaction_reference: str
    refund_amount: int
    status: str = "awaiting-merchant-feedback"
    resolution: str | None = None
    created_at: datetime = Field(default_factory=now)
    resolved_at: datetime | None = None


class Subaccount(BaseModel):
    id: int
    business_name: str
    bank_code: str
    account_number: str
    percentage_charge: float
    code: str = Field(default_factory=lambda: f"ACCT_{random_code()}")
    active: bool = True
    currency: str = "NGN"


Subject = Transaction | Refund | Dispute


class Records(BaseModel):
    transactions: dict[str, Transaction] = {}
    refunds: list[Refund] = []
    disputes: list[Dispute] = []
    subaccounts: dict[str, Subaccount] = {}
    chargeable_cards: dict[str, str] = {}  # Authorization code: the email that may charge it.
