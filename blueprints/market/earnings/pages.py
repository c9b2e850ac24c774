from typing import Annotated

from flask import Blueprint, flash, redirect, render_template
from werkzeug import Response

from blueprints.accounts.proof import ProofForm
from blueprints.core.forms import parse_query
from blueprints.core.visitor import device
from blueprints.market import signed_in_seller
from blueprints.market.earnings.forms import BankForm
from shop.core.errors import NotFound, ShopError
from shop.core.i18n import _
from shop.core.inputs import Blankable, Id, Input
from shop.core.paging import Paging
from shop.market.earnings import bank_accounts, banks, statement
from shop.market.sellers.models import Seller
from shop.market.settings import MarketSettings

bp = Blueprint("market_earnings", __name__, url_prefix="/sell")

BANK_ACCOUNT = "/sell/bank-account"


class BankStep(Input):
    lookup: Annotated[Id | None, Blankable] = None


@bp.get("/earnings")
def earnings() -> str:
    seller = signed_in_seller()
    return render_template(
        "market/earnings/earnings.html",
        seller=seller,
        summary=statement.summary_of(seller),
        page=statement.ledger_of(seller, parse_query(Paging)),
        commission=MarketSettings.load().commission,
    )


@bp.route("/bank-account", methods=["GET", "POST"])
def bank_account() -> Response:
    seller, lookup_id = signed_in_seller(), parse_query(BankStep).lookup
    try:
        return _confirm(seller, lookup_id) if lookup_id else _look_up(seller)
    except NotFound as lapsed:
        flash(lapsed.detail, "warning")
        return redirect(BANK_ACCOUNT, 303)


def _look_up(seller: Seller) -> Response:
    form = BankForm()
    try:
        choices = [(bank.code, bank.name) for bank in banks.list_banks()]
    except ShopError as error:
        choices, form.problem = [], error.detail
    form.bank_code.choices = [("", _("Choose your bank")), *choices]
    if form.is_submitted():
        with form.showing_errors():
            found = bank_accounts.look_up(seller, form.parse(bank_accounts.BankLookup))
            return redirect(f"{BANK_ACCOUNT}?lookup={found.id}", 303)
    return form.render(
        "market/earnings/bank_account.html",
        seller=seller,
        account=bank_accounts.account_of(seller),
        has_banks=bool(choices),
    )


def _confirm(seller: Seller, lookup_id: int) -> Response:
    found, form = bank_accounts.lookup_of(seller, lookup_id), ProofForm()
    if form.is_submitted() and not form.sent_code(seller.customer):
        with form.showing_errors():
            given = form.parse(bank_accounts.BankConfirmation, lookup_id=lookup_id)
            bank_accounts.confirm(seller, given, device().ip_address)
            flash(_("Saved. Your sales are paid to this account."), "success")
            return redirect(BANK_ACCOUNT, 303)
    return form.render("market/earnings/confirm_account.html", seller=seller, account=found)
