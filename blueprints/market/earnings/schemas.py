from typing import Self

from pydantic import Field

from blueprints.core.schemas import Money, Pagination, Schema, Timestamp
from shop.core.paging import Paging
from shop.market.earnings import statement
from shop.market.earnings.bank_accounts import account_of
from shop.market.earnings.models import EntryKind
from shop.market.sellers.models import Seller


class BankChoiceOut(Schema):
    code: str
    name: str


class BankChoicesOut(Schema):
    banks: list[BankChoiceOut]


class SellerBankAccountOut(Schema):
    bank_name: str
    account_name: str
    last4: str


class BankLookupOut(SellerBankAccountOut):
    lookup_id: int = Field(validation_alias="id")


class PayoutAccountOut(Schema):
    bank_account: SellerBankAccountOut | None
    can_be_paid: bool = Field(description="False too after a change between test and live keys.")

    @classmethod
    def describe(cls, seller: Seller) -> Self:
        return cls.of(seller, bank_account=account_of(seller))


class LedgerEntryOut(Schema):
    id: int
    kind: EntryKind
    description: str
    amount: Money = Field(description="Above zero, it adds to what the seller is owed.")
    order_id: int | None
    order_number: str | None
    note: str
    created_at: Timestamp


class EarningsSummaryOut(Schema):
    orders: int
    sales: Money
    delivery: Money
    commission: Money
    refunds: Money
    earned: Money
    paid: Money
    written_off: Money
    balance: Money = Field(description="What the store owes. Below zero, the seller's debt.")


class EarningsOut(PayoutAccountOut):
    summary: EarningsSummaryOut
    entries: list[LedgerEntryOut] = Field(description="Newest first.")
    pagination: Pagination

    @classmethod
    def of_page(cls, seller: Seller, paging: Paging) -> Self:
        page = statement.ledger_of(seller, paging)
        return cls.of(
            PayoutAccountOut.describe(seller),
            summary=statement.summary_of(seller),
            entries=page.items,
            pagination=page,
        )


class SellerBalanceOut(Schema):
    seller_id: int = Field(validation_alias="id")
    business_name: str
    balance: Money


class SellerBalancesOut(Schema):
    sellers: list[SellerBalanceOut]
    pagination: Pagination
