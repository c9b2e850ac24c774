"""The ways this store takes money."""

from datetime import datetime

from pydantic import BaseModel

from shop.core.i18n import _l
from shop.core.runtime import config
from shop.core.store import Section
from shop.core.tokens import unseal
from shop.orders.models import PaymentMethod

METHOD_NAMES = {
    PaymentMethod.PAYSTACK: _l("Paystack"),
    PaymentMethod.PAY_ON_DELIVERY: _l("Pay on delivery"),
    PaymentMethod.BANK_TRANSFER: _l("Bank transfer"),
    PaymentMethod.CASH: _l("Cash"),
    PaymentMethod.FREE: _l("Nothing to pay"),
}


class OfflineTerms(BaseModel):
    enabled: bool = False
    min_amount: int = 0
    max_amount: int | None = None
    zone_ids: list[int] = []  # Empty for everywhere.

    def allow(self, total: int, zone_id: int | None) -> bool:
        return (
            self.enabled
            and self.min_amount <= total
            and (self.max_amount is None or total <= self.max_amount)
            and (not self.zone_ids or zone_id in self.zone_ids)
        )


class TransferTerms(OfflineTerms):
    bank_name: str = ""
    account_name: str = ""
    account_number: str = ""
    hours_to_pay: int = 24


class PaymentSettings(Section):
    section = "payments"

    sealed_key: str = ""
    key_tested_at: datetime | None = None
    pay_on_delivery: OfflineTerms = OfflineTerms()
    bank_transfer: TransferTerms = TransferTerms()


def secret_key() -> str:
    """The operator's key, else the one the merchant pasted. Empty when online payment is off."""
    if config.paystack_secret_key:
        return config.paystack_secret_key
    sealed = PaymentSettings.load().sealed_key
    return (unseal(sealed) or "") if sealed else ""


def mode() -> str:
    return "live" if secret_key().startswith("sk_live_") else "test"


def methods_for(total: int, zone_id: int | None, *, split: bool = False) -> list[PaymentMethod]:
    """Only Paystack can `split` the money with sellers."""
    if total == 0:
        return [PaymentMethod.FREE]
    if split:
        return [PaymentMethod.PAYSTACK] if secret_key() else []
    settings = PaymentSettings.load()
    offered = {
        PaymentMethod.PAYSTACK: bool(secret_key()),
        PaymentMethod.BANK_TRANSFER: settings.bank_transfer.allow(total, zone_id),
        PaymentMethod.PAY_ON_DELIVERY: settings.pay_on_delivery.allow(total, zone_id),
    }
    return [method for method, allowed in offered.items() if allowed]
