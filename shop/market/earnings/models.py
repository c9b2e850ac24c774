from datetime import datetime
from enum import StrEnum

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core.columns import Choice, Str
from shop.core.database import AppendOnly, Editable
from shop.core.i18n import _l
from shop.market.sellers.models import Seller
from shop.orders.models import order_number
from shop.staff.models import Staff


class BankAccount(Editable):
    """An account that a seller looked up, and perhaps went on to confirm."""

    __tablename__ = "seller_bank_accounts"

    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    bank_code: Mapped[str] = mapped_column(Str(20))
    bank_name: Mapped[str] = mapped_column(Str(100))
    sealed_number: Mapped[str]
    last4: Mapped[str] = mapped_column(Str(4))
    account_name: Mapped[str] = mapped_column(Str(200), default="")  # Empty unless it was found.
    subaccount_code: Mapped[str] = mapped_column(Str(40), default="")
    confirmed_at: Mapped[datetime | None]

    @property
    def label(self) -> str:
        return f"{self.bank_name} ••••{self.last4}"


class Share(AppendOnly):
    """A seller's terms in one payment, frozen when it starts."""

    __tablename__ = "seller_shares"
    __table_args__ = (
        UniqueConstraint("payment_id", "seller_id"),
        CheckConstraint("amount >= 0", name="amount"),
    )

    payment_id: Mapped[int] = mapped_column(ForeignKey("payments.id"))
    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"), index=True)
    mode: Mapped[str] = mapped_column(Str(8))
    subaccount_code: Mapped[str] = mapped_column(Str(40))
    commission_basis_points: Mapped[int]
    earned: Mapped[int]  # If the payment buys its order.
    amount: Mapped[int]  # What Paystack is asked to pay: `earned`, with a balance or less a debt.

    seller: Mapped[Seller] = relationship()


class EntryKind(StrEnum):
    SALE = "sale"  # What the buyer paid for the goods, without tax.
    COUPON = "coupon"  # The discount, which the store makes good.
    DELIVERY = "delivery"
    COMMISSION = "commission"  # Given back in step with refunds.
    REFUND = "refund"
    REFUND_FAILED = "refund_failed"
    DISPUTE = "dispute"
    CANCELLATION = "cancellation"  # Whatever a cancelled order's refund did not take back.
    SPLIT = "split"
    PAID_BY_HAND = "paid_by_hand"
    REPAID = "repaid"
    WRITTEN_OFF = "written_off"


REVERSALS = (EntryKind.REFUND, EntryKind.REFUND_FAILED, EntryKind.DISPUTE, EntryKind.CANCELLATION)
BY_HAND = (EntryKind.PAID_BY_HAND, EntryKind.REPAID, EntryKind.WRITTEN_OFF)
KIND_NAMES = {
    EntryKind.SALE: _l("Goods sold"),
    EntryKind.COUPON: _l("Coupon, paid for by the store"),
    EntryKind.DELIVERY: _l("Share of delivery"),
    EntryKind.COMMISSION: _l("Commission"),
    EntryKind.REFUND: _l("Refund to the buyer"),
    EntryKind.REFUND_FAILED: _l("Refund that failed"),
    EntryKind.DISPUTE: _l("Taken back by the buyer's bank"),
    EntryKind.CANCELLATION: _l("Order cancelled"),
    EntryKind.SPLIT: _l("Paid out by Paystack"),
    EntryKind.PAID_BY_HAND: _l("Paid out by the store"),
    EntryKind.REPAID: _l("Paid back to the store"),
    EntryKind.WRITTEN_OFF: _l("Debt written off"),
}


class Entry(AppendOnly):
    """A line of a seller's ledger. The lines add up to what the store owes the seller."""

    __tablename__ = "seller_entries"
    __table_args__ = (
        Index(None, "seller_id", "mode", "kind", "amount"),
        Index(None, "created_at"),
        UniqueConstraint("request_key", "seller_id"),
    )

    seller_id: Mapped[int] = mapped_column(ForeignKey("sellers.id"))
    mode: Mapped[str] = mapped_column(Str(8))  # Test money is never set against real money.
    kind: Mapped[EntryKind] = mapped_column(Choice(EntryKind))
    amount: Mapped[int]
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), index=True)
    payment_id: Mapped[int | None] = mapped_column(ForeignKey("payments.id"), index=True)
    refund_id: Mapped[int | None] = mapped_column(ForeignKey("refunds.id"), index=True)
    staff_id: Mapped[int | None] = mapped_column(ForeignKey("staff.id"), index=True)
    note: Mapped[str] = mapped_column(default="")
    request_key: Mapped[str | None] = mapped_column(Str(100))

    staff: Mapped[Staff | None] = relationship()

    @property
    def description(self) -> str:
        return str(KIND_NAMES[self.kind])

    @property
    def order_number(self) -> str | None:
        return order_number(self.order_id) if self.order_id else None
