"""Paystack's HTTP API. A call that fails may still have been carried out: look before repeating."""

import logging
from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import Annotated, Any, TypeVar
from urllib.parse import quote

import requests
from pydantic import (
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    Field,
    RootModel,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from shop.core.database import end_reading
from shop.core.errors import ShopError, Unavailable
from shop.core.i18n import _
from shop.core.runtime import config
from shop.payments.settings import secret_key

log = logging.getLogger(__name__)
Reply = TypeVar("Reply", bound=BaseModel)

CONNECT_SECONDS = 4
READ_SECONDS = 15
PAGE_SIZE = 100

# Paystack sends null, numbers and text interchangeably in the fields that only describe.
Words = Annotated[str, BeforeValidator(lambda value: "" if value is None else str(value).strip())]
Units = Annotated[int, Field(ge=0, lt=2**62)]


def _or_none(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    try:
        return validate(value)
    except ValidationError:
        return None


# For a detail whose odd shape must not keep money from being recognised.
IF_READABLE = WrapValidator(_or_none)


class PaystackDown(Unavailable):
    """No usable answer, so what became of the request is unknown."""

    def __init__(self) -> None:
        message = _("Payment service unavailable")
        super().__init__("gateway_unavailable", message, detail=self.explain())

    def explain(self) -> str:
        return _("We could not reach Paystack. Please try again in a moment.")


class PaystackRefused(ShopError):
    """Paystack understood the request and did not carry it out."""

    def __init__(self, http_status: int, reason_code: str, reason: str) -> None:
        self.http_status, self.reason_code, self.reason = http_status, reason_code, reason
        message = _("Paystack refused the request")
        super().__init__("gateway_refused", message, detail=self.explain())

    def explain(self) -> str:
        return _("Paystack refused: %(reason)s", reason=self.reason)

    @property
    def is_about_the_key(self) -> bool:
        return self.http_status == 401 or "invalid key" in self.reason.lower()

    @property
    def is_about_the_split(self) -> bool:
        return any(word in self.reason.lower() for word in ("subaccount", "split"))

    @property
    def is_unknown_reference(self) -> bool:
        """Some of Paystack's errors have no code. Any other "not found" says nothing of it."""
        says_so = self.reason.lower().startswith("transaction reference not found")
        return says_so or self.reason_code == "transaction_not_found"


class Authorization(BaseModel):
    authorization_code: Words = ""
    reusable: bool | None = False
    signature: Words = ""
    brand: Words = ""
    last4: Words = ""
    exp_month: Words = ""
    exp_year: Words = ""


class Payer(BaseModel):
    email: Words = ""


class Charge(BaseModel):
    id: Words
    reference: str
    status: str
    domain: Words
    currency: Words
    amount: Units
    requested_amount: Units | None = None
    fees: Annotated[Units | None, IF_READABLE] = None
    channel: Words = ""
    gateway_response: Words = ""
    authorization: Annotated[Authorization | None, IF_READABLE] = None
    customer: Annotated[Payer | None, IF_READABLE] = None
    paid_at: Annotated[AwareDatetime | None, IF_READABLE] = None


class Listed(BaseModel):
    reference: Words = ""
    status: Words = ""


class _Listing(RootModel[list[Listed]]):
    pass


class _PayPage(BaseModel):
    authorization_url: Annotated[str, Field(pattern=r"^https?://\S+$", max_length=2000)]


def initialize(request: dict[str, object]) -> str:
    """The address of the page where the buyer pays."""
    return read(_PayPage, call("POST", "/transaction/initialize", request)).authorization_url


def charge_authorization(request: dict[str, object]) -> str | None:
    """An address, if the bank wants to see the buyer first. `verify` tells the outcome."""
    data = call("POST", "/transaction/charge_authorization", request)
    paused = isinstance(data, dict) and data.get("paused")
    return read(_PayPage, data).authorization_url if paused else None


def verify(reference: str) -> Charge | None:
    """None if Paystack has never heard of the reference."""
    try:
        charge = read(Charge, call("GET", f"/transaction/verify/{quote(reference, safe='')}"))
    except PaystackRefused as refusal:
        if refusal.is_unknown_reference:
            return None
        raise PaystackDown from refusal
    if charge.reference != reference:
        raise PaystackDown
    return charge


def transactions_since(moment: datetime) -> Iterator[list[Listed]]:
    """The whole account's, other programs' too, a page at a time and newest first."""
    query: dict[str, str | int] = {"from": f"{moment:%Y-%m-%dT%H:%M:%S}.000Z", "perPage": PAGE_SIZE}
    previous: object = []
    for page in count(1):
        rows = call("GET", "/transaction", query=query | {"page": page})
        # A short page need not be the last: Paystack does not say how large one may be.
        if rows in ([], previous):
            return
        yield read(_Listing, rows).root
        previous = rows


def call(
    method: str,
    path: str,
    body: dict[str, object] | None = None,
    *,
    query: dict[str, str | int] | None = None,
    key: str | None = None,
) -> Any:
    """The reply's `data`. It raises if a transaction is open: no lock waits on Paystack."""
    headers = {"Authorization": f"Bearer {key or secret_key()}"}
    end_reading()
    try:
        response = requests.request(
            method,
            config.paystack_api_url + path,
            json=body,
            params=query,
            headers=headers,
            timeout=(CONNECT_SECONDS, READ_SECONDS),
            allow_redirects=False,
        )
        reply = response.json()
    except requests.RequestException as error:
        log.warning("Paystack %s %s failed: %s", method, path, type(error).__name__)
        raise PaystackDown from None
    status = response.status_code
    if isinstance(reply, dict) and status < 300 and reply.get("status") is True:
        return reply.get("data")
    log.warning("Paystack %s %s answered %d: %.200r", method, path, status, reply)
    if isinstance(reply, dict) and reply.get("status") is False and status < 500 and status != 429:
        raise PaystackRefused(status, str(reply.get("code", "")), str(reply.get("message"))[:200])
    raise PaystackDown


def read(kind: type[Reply], data: object) -> Reply:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        fields = [problem["loc"] for problem in error.errors()]
        log.error("Paystack's %s was not as expected in %s", kind.__name__, fields)
        raise PaystackDown from None
