"""Bank accounts, and the subaccounts that a payment can be split with."""

from flask import Blueprint, request

from blueprints.demo.gateway import api, bodies
from blueprints.demo.gateway.books import Refusal
from blueprints.demo.gateway.current import books
from blueprints.demo.gateway.records import Subaccount
from blueprints.demo.gateway.replies import BANKS, Json

bp = Blueprint("subaccounts", __name__)
bp.before_request(api.check_key)

FIRST_SUBACCOUNT_ID = 40_001


@bp.get("/bank/resolve")
def resolve() -> Json:
    number = request.args.get("account_number", "")
    name = _account_name(request.args.get("bank_code", ""), number)
    return api.success("Account number resolved", {"account_number": number, "account_name": name})


@bp.post("/subaccount")
def create() -> tuple[Json, int]:
    details = api.body(bodies.NewSubaccount)
    _account_name(details.bank_code, details.account_number)
    with books().changing():
        known = books().records.subaccounts
        made = Subaccount(id=FIRST_SUBACCOUNT_ID + len(known), **details.model_dump())
        known[made.code] = made
    return api.success("Subaccount created", _reply(made)), 201


@bp.get("/subaccount/<code>")
def fetch(code: str) -> Json:
    known = books().records.subaccounts
    if code not in known:
        raise Refusal("not_found", "Subaccount not found", 404)
    return api.success("Subaccount retrieved", _reply(known[code]))


def _account_name(bank_code: str, number: str) -> str:
    """Any ten digits are an account here, unless they end in 0000."""
    if bank_code not in BANKS:
        raise Refusal("invalid_bank_code", f"Unknown bank code: {bank_code}")
    if not (len(number) == 10 and number.isdecimal()) or number.endswith("0000"):
        raise Refusal("invalid_params", "Could not resolve account name.", 422)
    return f"PRACTICE ACCOUNT {number[-4:]}"


def _reply(subaccount: Subaccount) -> Json:
    return subaccount.model_dump(exclude={"code", "bank_code"}) | {
        "subaccount_code": subaccount.code,
        "settlement_bank": BANKS[subaccount.bank_code],
        "account_name": _account_name(subaccount.bank_code, subaccount.account_number),
        "domain": "test",
        "is_verified": False,
        "settlement_schedule": "AUTO",
    }
