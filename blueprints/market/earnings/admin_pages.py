from flask import Blueprint, Flask, flash, redirect, render_template
from werkzeug import Response

from blueprints.core.forms import parse_query
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.earnings.forms import EntryForm
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market.earnings import by_hand, splitting, statement
from shop.market.earnings.bank_accounts import account_of
from shop.market.earnings.models import EntryKind
from shop.market.sales.finding import SaleSearch, SaleStage, sales_of
from shop.market.sellers.finding import get_seller
from shop.staff.roles import Permission

bp = Blueprint("market_earnings_admin", __name__, url_prefix="/admin/market/earnings")


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(
        sellers_summary_over=statement.summary_over,
        sellers_shares_of=splitting.shares_of,
        sellers_paid_out=splitting.paid_out,
    )


@bp.get("")
@requires(Permission.MONEY)
def list_balances() -> str:
    search = parse_query(statement.BalanceSearch)
    page = statement.balances(search)
    return render_template("market/earnings/admin_list.html", page=page, search=search)


@bp.route("/<id:seller_id>", methods=["GET", "POST"])
@requires(Permission.MONEY)
def show(seller_id: int) -> Response:
    seller, form = get_seller(seller_id), EntryForm()
    if form.is_submitted():
        with form.showing_errors():
            by_hand.record(signed_in_staff(), seller_id, form.parse(by_hand.EntryByHand))
            flash(_("Recorded."), "success")
            return redirect(f"/admin/market/earnings/{seller_id}", 303)
    summary = statement.summary_of(seller)
    form.kind.choices = _ways_to_settle(summary.balance)
    return form.render(
        "market/earnings/admin_seller.html",
        seller=seller,
        account=account_of(seller),
        summary=summary,
        page=statement.ledger_of(seller, parse_query(Paging)),
        to_send=sales_of(seller, SaleSearch(stage=SaleStage.TO_SEND)),
    )


def _ways_to_settle(balance: int) -> list[tuple[str, str]]:
    if balance > 0:
        return [(EntryKind.PAID_BY_HAND, _("I paid the seller"))]
    return [
        (EntryKind.REPAID, _("The seller paid me back")),
        (EntryKind.WRITTEN_OFF, _("I am writing the debt off")),
    ]
