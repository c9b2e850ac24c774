"""An order as its buyer sees it: in their account, or by its private link."""

from flask import Blueprint, Flask, flash, redirect, render_template
from werkzeug import Response

from blueprints.cart.limits import checkout_limit
from blueprints.cart.shopper import current_shopper, hand_over
from blueprints.checkout import ways_back
from blueprints.core.forms import parse_query
from blueprints.core.visitor import signed_in_customer
from shop.cart.moving import buy_again
from shop.checkout.standing import standing_of
from shop.checkout.starting import pay_online
from shop.fulfilment.parcels import parcels_of
from shop.orders import history
from shop.orders.history import HistoryFilter
from shop.orders.letters import adjustments
from shop.orders.sellers import consigned_path, sender_name
from shop.payments.settings import METHOD_NAMES

bp = Blueprint("orders", __name__)

RECENT_ORDERS = 3


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(
        order_adjustments=adjustments,
        payment_method_names=METHOD_NAMES,
        parcels_of=parcels_of,
        sender_name=sender_name,
        consigned_path=consigned_path,
    )


@bp.get("/account")
def overview() -> str:
    customer = signed_in_customer()
    recent = history.orders_of(customer, HistoryFilter(per_page=RECENT_ORDERS))
    summary = history.summarise(customer)
    return render_template("orders/overview.html", orders=recent, summary=summary)


@bp.get("/account/orders")
def order_history() -> str:
    orders = history.orders_of(signed_in_customer(), parse_query(HistoryFilter))
    return render_template("orders/history.html", orders=orders)


@bp.get("/account/orders/<id:order_id>")
def own_order(order_id: int) -> str:
    order = history.order_of(signed_in_customer(), order_id)
    return render_template("orders/order.html", order=order, standing=standing_of(order))


@bp.get("/orders/<token>")
def linked_order(token: str) -> str:
    order = history.order_by_token(token)
    return render_template("orders/order.html", order=order, standing=standing_of(order))


@bp.post("/orders/<token>/pay")
@checkout_limit
def pay(token: str) -> Response:
    started = pay_online(history.order_by_token(token), ways_back.to_pages)
    return redirect(started.pay_page or started.order.private_path, 303)


@bp.post("/orders/<token>/buy-again")
def repeat(token: str) -> Response:
    notices, new_token = buy_again(current_shopper(), history.order_by_token(token))
    hand_over(new_token)
    for notice in notices:
        flash(notice, "warning")
    return redirect("/cart", 303)
