from contextlib import suppress
from hmac import compare_digest

from flask import Blueprint, flash, redirect, render_template, request
from werkzeug import Response

from blueprints.cart.limits import checkout_limit, coupon_limit
from blueprints.cart.shopper import current_shopper
from blueprints.checkout import ways_back
from blueprints.checkout.forms import CheckoutForm, CheckoutStart
from blueprints.core.forms import parse_query
from shop.cart.carts import Shopper
from shop.cart.contents import view_cart
from shop.cart.editing import CouponEntry, apply_coupon
from shop.checkout.addresses import suggested_address
from shop.checkout.preview import preview
from shop.checkout.returning import is_buyer
from shop.checkout.starting import check_out, just_placed
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.money import to_major
from shop.payments.cards import cards_of
from shop.payments.ledger import find_payment
from shop.payments.paystack import PaystackDown
from shop.payments.settlement import settle
from shop.shipping.options import named_areas

bp = Blueprint("checkout", __name__, url_prefix="/checkout")


@bp.get("")
def show() -> Response:
    shopper = current_shopper()
    address = suggested_address(shopper, parse_query(CheckoutStart).address_id)
    return _render(CheckoutForm(obj=address), shopper)


@bp.post("")
@checkout_limit
def submit() -> Response:
    shopper, form = current_shopper(), CheckoutForm()
    if form.code.data:  # Enter in the coupon box presses the form's first button.
        return _apply_code(form, shopper)
    with form.showing_errors():
        filled = form.filled()
        started = check_out(shopper, filled, filled, ways_back.to_pages)
        return redirect(started.pay_page or started.order.private_path, 303)
    return _render(form, shopper)


@bp.post("/refresh")
def refresh() -> Response:
    """The same form with its prices worked out again."""
    return _render(CheckoutForm(), current_shopper())


@bp.post("/coupon")
@coupon_limit
def apply_code() -> Response:
    return _apply_code(CheckoutForm(), current_shopper())


@bp.get("/refresh")
@bp.get("/coupon")
def reloaded() -> Response:
    return redirect("/checkout", 303)


@bp.get("/return")
@bp.get("/return/<token>")
def come_back(token: str = "") -> Response | str:
    payment = find_payment(request.args.get("reference") or request.args.get("trxref", ""))
    if payment is None:
        raise NotFound("transaction_not_found", _("Transaction not found"))
    with suppress(PaystackDown):  # The page says it is unconfirmed, and reconciliation goes on.
        settle(payment, "return page")
    order = payment.order
    is_theirs = is_buyer(current_shopper(), order)
    if is_theirs and order.return_path and payment.paid_for_order:
        flash(_("Thank you. We have received your payment."), "success")
        return redirect(order.return_path, 303)
    if is_theirs or compare_digest(token.encode(), order.token.encode()):
        return redirect(order.private_path, 303)
    return render_template("checkout/returned.html", payment=payment)


def _apply_code(form: CheckoutForm, shopper: Shopper) -> Response:
    with form.showing_errors():
        apply_coupon(shopper, form.parse(CouponEntry))
        form.code.data = ""
    return _render(form, shopper)


def _render(form: CheckoutForm, shopper: Shopper) -> Response:
    contents = view_cart(shopper)
    if not contents.lines and form.is_submitted() and (order := just_placed(shopper)):
        return redirect(order.private_path, 303)
    if not contents.can_check_out:
        if form.problem:
            flash(form.problem, "error")
        return redirect("/cart", 303)
    form.offer_places()
    typed = form.so_far()
    offered = preview(contents, typed)
    form.expected_total.data = str(to_major(offered.quote.totals.total))
    form.expected_goods.data = offered.quote.goods_digest
    return form.render(
        "checkout/checkout.html",
        contents=contents,
        offered=offered,
        quote=offered.quote,
        areas=named_areas(typed.country, typed.state),
        cards=cards_of(shopper.customer) if shopper.customer else [],
        items_in_cart=sum(item.quantity for item in contents.items),
    )
