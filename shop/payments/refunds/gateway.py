"""Paystack's calls about refunds and disputes."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import AliasChoices, AwareDatetime, BaseModel, BeforeValidator, Field

from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.payments import paystack
from shop.payments.paystack import PaystackDown, Reply, Units, Words
from shop.payments.refunds.models import Refund, RefundStatus

PAGE_SIZE, MOST_PAGES = 50, 40
BANK_COUNTRIES = {"NGN": "nigeria", "GHS": "ghana", "KES": "kenya", "ZAR": "south africa"}
_STATUSES = {
    "processing": RefundStatus.PROCESSING,
    "needs-attention": RefundStatus.NEEDS_ATTENTION,
    "processed": RefundStatus.PROCESSED,
    "failed": RefundStatus.FAILED,
}

# Another record comes whole in some replies, and as its id in others.
IdOf = Annotated[Words, BeforeValidator(lambda it: it.get("id") if isinstance(it, dict) else it)]
GatewayId = Annotated[Words, Field(pattern=r"^[0-9]{1,24}$")]


class TheirRefund(BaseModel):
    id: GatewayId
    transaction: IdOf
    amount: Units
    status: Words
    reference: Words = ""
    merchant_note: Words = ""
    dispute: IdOf = ""

    @property
    def our_status(self) -> RefundStatus:
        """One we do not know is taken as undecided."""
        return _STATUSES.get(self.status, RefundStatus.PENDING)

    def names(self, refund: Refund) -> bool:
        return refund.reference in f"{self.reference} {self.merchant_note}".upper()


class TheirDispute(BaseModel):
    id: GatewayId
    transaction: IdOf
    status: Words
    resolution: Words = ""
    category: Words = ""
    refund_amount: Units | None = None
    due_at: AwareDatetime | None = Field(None, validation_alias=AliasChoices("dueAt", "due_at"))


class Bank(BaseModel):
    id: int
    name: Words
    code: Words = ""
    active: bool | None = True


def create_refund(refund: Refund) -> TheirRefund:
    # The reference goes in the note as well: that is a documented field, and `reference` is not.
    request: dict[str, object] = {
        "transaction": refund.payment.reference,
        "amount": refund.amount,
        "currency": refund.currency,
        "reference": refund.reference,
        "merchant_note": f"{refund.reference} for order {refund.order.number}",
    }
    return paystack.read(TheirRefund, paystack.call("POST", "/refund", request))


def give_account(refund: Refund, bank_id: int, account_number: str) -> TheirRefund:
    path = f"/refund/retry_with_customer_details/{refund.progress.gateway_id}"
    account = {
        "currency": refund.currency,
        "account_number": account_number,
        "bank_id": str(bank_id),
    }
    reply = paystack.call("POST", path, {"refund_account_details": account})
    return paystack.read(TheirRefund, reply)


def refunds_on(transaction_id: str) -> list[TheirRefund]:
    found = _listed(TheirRefund, "/refund", {"transaction": transaction_id})
    own = {each.id: each for each in found if each.transaction == transaction_id}
    return sorted(own.values(), key=lambda each: int(each.id))


def disputes_on(transaction_id: str) -> list[TheirDispute]:
    found = _listed(TheirDispute, "/dispute", {"transaction": transaction_id})
    return [each for each in found if each.transaction == transaction_id]


def refunds_since(moment: datetime) -> list[TheirRefund]:
    return list(_listed(TheirRefund, "/refund", {"from": _utc(moment)}))


def disputes_since(moment: datetime) -> list[TheirDispute]:
    return list(_listed(TheirDispute, "/dispute", {"from": _utc(moment)}))


def banks(currency: str) -> list[Bank]:
    if currency not in BANK_COUNTRIES:
        detail = _("Give the buyer's account on your Paystack dashboard.")
        raise ShopError("no_bank_list", _("No list of banks for this currency"), detail=detail)
    found = _listed(Bank, "/bank", {"country": BANK_COUNTRIES[currency], "currency": currency})
    return sorted(found, key=lambda bank: bank.name.casefold())


def _listed(kind: type[Reply], path: str, query: dict[str, Any]) -> Iterator[Reply]:
    previous = None
    for page in range(1, MOST_PAGES + 1):
        rows = paystack.call("GET", path, query=query | {"page": page, "perPage": PAGE_SIZE})
        if not isinstance(rows, list):
            break
        if rows == previous:  # A list that is not paged this way repeats itself.
            return
        yield from (paystack.read(kind, row) for row in rows)
        if len(rows) != PAGE_SIZE:
            return
        previous = rows
    raise PaystackDown  # Half a list must never pass for the whole.


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.000Z"
