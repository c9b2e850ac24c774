"""What a merchant may send. Unknown fields are ignored, as Paystack ignores them."""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AliasChoices, BaseModel, ConfigDict, Field

Amount = Annotated[int, Field(gt=0, lt=2**63)]
Moment = Annotated[datetime, AfterValidator(lambda at: at if at.tzinfo else at.replace(tzinfo=UTC))]


class Body(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)


class NewTransaction(Body):
    email: str = Field(pattern=r"^[^@\s]+@[^@\s]+\.[^@\s]+$")
    amount: Amount
    currency: str | None = None
    reference: str | None = None
    callback_url: str | None = Field(None, pattern=r"^https?://\S+$")
    metadata: Any = None
    channels: list[str] | None = None


class Share(Body):
    subaccount: str
    share: Amount


class Split(Body):
    """Of Paystack's kinds, only flat shares with the fee borne by the merchant."""

    type: Literal["flat"]
    bearer_type: Literal["account"]
    subaccounts: list[Share] = Field(min_length=1)


class NewPayPage(NewTransaction):
    split: Split | None = None


class NewSubaccount(Body):
    business_name: str = Field(min_length=1)
    bank_code: str = Field(validation_alias=AliasChoices("bank_code", "settlement_bank"))
    account_number: str
    percentage_charge: float = Field(ge=0, le=100)
    active: bool = True


class Card(Body):
    authorization_code: str


class CardCharge(NewTransaction, Card):
    pass


class NewRefund(Body):
    transaction: str
    amount: Amount | None = None
    currency: str | None = None
    reference: str | None = None
    customer_note: str | None = None
    merchant_note: str | None = None


class BankAccount(Body):
    currency: str
    account_number: str = Field(pattern=r"^\d{10}$")
    bank_id: int


class RefundRetry(Body):
    refund_account_details: BankAccount


class ListQuery(Body):
    page: int = Field(1, ge=1)
    per_page: int = Field(50, ge=1, alias="perPage")
    use_cursor: bool = False
    next: int = Field(0, ge=0)
    since: Moment | None = Field(None, alias="from")
    until: Moment | None = Field(None, alias="to")
