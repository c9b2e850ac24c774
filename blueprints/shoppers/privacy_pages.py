from flask import Blueprint, flash, redirect
from werkzeug.wrappers import Response

from blueprints.accounts.limits import takes_guess
from blueprints.core.visitor import device, sign_out_customer, signed_in_customer
from blueprints.shoppers.forms import ClosingForm
from blueprints.shoppers.limits import reads_everything
from blueprints.shoppers.my_data import data_of
from shop.core.i18n import _
from shop.shoppers import closing
from shop.shoppers.holdings import holdings_of

bp = Blueprint("privacy", __name__, url_prefix="/account/privacy")


@bp.route("", methods=["GET", "POST"])
@takes_guess
def show_or_close() -> Response:
    customer, form = signed_in_customer(), ClosingForm()
    if form.is_submitted() and not form.sent_code(customer):
        with form.showing_errors():
            closing.close_account(customer, form.parse(closing.AccountClosing), device().ip_address)
            sign_out_customer()
            flash(_("Your account is closed, and your details are removed."), "success")
            return redirect("/", 303)
    return form.render(
        "shoppers/privacy.html",
        obstacles=closing.obstacles(holdings_of(customer)),
        needs_proof=closing.needs_proof(customer),
    )


@bp.get("/download")
@reads_everything
def download() -> Response:
    document = data_of(signed_in_customer()).model_dump_json(indent=2)
    response = Response(document, mimetype="application/json")
    response.headers.set("Content-Disposition", "attachment", filename="my-data.json")
    return response
