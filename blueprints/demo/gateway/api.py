"""The part of Paystack's API that a store uses."""

import hmac
import math
from collections.abc import Iterable
from typing import TypeVar

from flask import Blueprint, request, url_for
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from blueprints.demo.gateway import bodies, replies
from blueprints.demo.gateway.books import Refusal
from blueprints.demo.gateway.current import books, secret_key
from blueprints.demo.gateway.records import Dispute, Refund, Subject, Transaction
from blueprints.demo.gateway.replies import Json

bp = Blueprint("api", __name__)

B = TypeVar("B", bound=bodies.Body)
S = TypeVar("S", bound=Subject)


@bp.before_request
def check_key() -> None:
    sent = request.headers.get("Authorization", "").encode()
    known = hmac.compare_digest(sent, f"Bearer {secret_key()}".encode())
    if not known and request.endpoint != "api.list_banks":  # That one answers anybody.
        raise Refusal("invalid_Key", "Invalid key", 401)


@bp.post("/transaction/initialize")
def initialize() -> Json:
    asked = body(bodies.NewPayPage)
    shares = [(it.subaccount, it.share) for it in asked.split.subaccounts] if asked.split else []
    details = asked.model_dump(exclude_none=True, exclude={"split"})
    transaction = books().initialize(shares=shares, **details)
    code = transaction.access_code
    link = url_for("pages.pay_page", access_code=code, _external=True)
    data = {"authorization_url": link, "access_code": code, "reference": transaction.reference}
    return success("Authorization URL created", data)


@bp.get("/transaction/verify/", defaults={"reference": ""})
@bp.get("/transaction/verify/<reference>")
def verify(reference: str) -> Json:
    if not reference:
        raise Refusal("invalid_params", "Transaction ID should be numeric.")
    transaction = books().transaction(reference)
    return success("Verification successful", replies.transaction_reply(transaction))


@bp.get("/transaction")
def list_transactions() -> Json:
    found = [
        each
        for each in _newest_first(books().records.transactions.values())
        if _asked_for(status=each.status, amount=each.amount)
    ]
    rows = [replies.listed_transaction(each) for each in found]
    return _page("Transactions retrieved", rows, total_volume=sum(each.amount for each in found))


@bp.post("/transaction/charge_authorization")
def charge_authorization() -> Json:
    transaction = books().charge_card(**body(bodies.CardCharge).model_dump(exclude_none=True))
    return success("Charge attempted", replies.transaction_reply(transaction))


@bp.post("/customer/authorization/deactivate")
def deactivate_authorization() -> Json:
    books().forget_card(body(bodies.Card).authorization_code)
    return {"status": True, "message": "Authorization has been deactivated"}


@bp.post("/refund")
def create_refund() -> Json:
    details = body(bodies.NewRefund).model_dump(exclude_none=True)
    refund = books().start_refund(details.pop("transaction"), **details)
    data = replies.new_refund_reply(refund, _transaction_of(refund))
    return success("Refund has been queued for processing", data)


@bp.get("/refund")
def list_refunds() -> Json:
    found = [
        each
        for each in _newest_first(books().records.refunds)
        # A transaction's reference in place of its id finds nothing, without complaint.
        if _asked_for(transaction=_transaction_of(each).id, reference=each.reference)
    ]
    rows = [replies.refund_reply(each, _transaction_of(each)) for each in found]
    failed = sum(each.status == "failed" for each in found)
    return _page(
        "Refunds retrieved", rows, failedRefundCount=failed, perPage=str(_query().per_page)
    )


@bp.get("/refund/<refund_id>")
def fetch_refund(refund_id: str) -> Json:
    if not refund_id.isdecimal():
        raise Refusal("invalid_params", "Refund ID should be numeric.", 401)
    refund = books().refund(int(refund_id))
    return success("Refund retrieved", replies.refund_reply(refund, _transaction_of(refund)))


@bp.post("/refund/retry_with_customer_details/<int:refund_id>")
def retry_refund(refund_id: int) -> Json:
    account = body(bodies.RefundRetry).refund_account_details
    if account.bank_id not in (bank["id"] for bank in replies.bank_replies()):
        raise Refusal("invalid_params", "Unknown bank id")
    refund = books().retry_refund(refund_id, account.account_number)
    data = replies.refund_reply(refund, _transaction_of(refund))
    return success("Refund retried and has been queued for processing", data)


@bp.get("/bank")
def list_banks() -> Json:
    return _page("Banks retrieved", replies.bank_replies())


@bp.get("/dispute")
def list_disputes() -> Json:
    rows = [
        replies.dispute_reply(each, _transaction_of(each))
        for each in _newest_first(books().records.disputes)
        if _asked_for(status=each.status, transaction=_transaction_of(each).id)
    ]
    return _page("Disputes retrieved", rows)


@bp.get("/dispute/<int:dispute_id>")
def fetch_dispute(dispute_id: int) -> Json:
    dispute = books().dispute(dispute_id)
    return success("Dispute retrieved", replies.dispute_reply(dispute, _transaction_of(dispute)))


@bp.app_errorhandler(Refusal)
def refuse(refusal: Refusal) -> tuple[Json, int]:
    return {
        "status": False,
        "message": refusal.message,
        "meta": {"nextStep": "Check the request, and try again"},
        "type": "validation_error",
        "code": refusal.code,
    }, refusal.status


@bp.app_errorhandler(ValidationError)
def refuse_input(error: ValidationError) -> tuple[Json, int]:
    field = ".".join(map(str, error.errors()[0]["loc"])) or "JSON"
    if field == "amount":
        return refuse(Refusal("invalid_amount", "Invalid Amount Sent"))
    return refuse(Refusal("invalid_params", f"Invalid {field} passed"))


@bp.app_errorhandler(HTTPException)
def refuse_request(error: HTTPException) -> tuple[Json, int]:
    return {"status": False, "message": error.name}, error.code or 500


def body(shape: type[B]) -> B:
    return shape.model_validate_json(request.get_data())


def _query() -> bodies.ListQuery:
    return bodies.ListQuery.model_validate(request.args.to_dict())


def _transaction_of(record: Refund | Dispute) -> Transaction:
    return books().transaction(record.transaction_reference)


def _asked_for(**values: object) -> bool:
    return all(
        request.args[name].lower() == str(value).lower()
        for name, value in values.items()
        if name in request.args
    )


def _newest_first(records: Iterable[S]) -> list[S]:
    query = _query()
    return [
        record
        for record in reversed(list(records))
        if (query.since or record.created_at) <= record.created_at
        and record.created_at <= (query.until or record.created_at)
    ]


def success(message: str, data: object) -> Json:
    return {"status": True, "message": message, "data": data}


def _page(message: str, rows: list[Json], **extra: object) -> Json:
    query = _query()
    size = query.per_page
    start = query.next if query.use_cursor else (query.page - 1) * size
    meta: Json
    if query.use_cursor:
        meta = {
            "next": str(start + size) if start + size < len(rows) else None,
            "previous": str(max(start - size, 0)) if start else None,
        }
    else:
        pages = math.ceil(len(rows) / size)
        meta = {"total": len(rows), "skipped": start, "page": query.page, "pageCount": pages}
    return success(message, rows[start : start + size]) | {"meta": meta | {"perPage": size} | extra}
