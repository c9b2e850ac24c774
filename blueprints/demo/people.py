"""One press signs a visitor in as a sample shopper or seller."""

from flask import Blueprint, abort, render_template
from werkzeug.wrappers import Response

from blueprints.accounts.onward import admit
from blueprints.core import visitor
from shop.demo.owner import OWNER_EMAIL
from shop.demo.people import sample_people
from shop.market.sellers.finding import seller_of

FIRST_PAGES = {"shopper": "/account", "requester": "/account/requests", "seller": "/sell"}

bp = Blueprint("demo_people", __name__, url_prefix="/demo/people")


@bp.get("")
def choose() -> str:
    return render_template(
        "demo/people.html", people=sample_people(), seller_of=seller_of, owner_email=OWNER_EMAIL
    )


@bp.post("/<id:customer_id>")
def become(customer_id: int) -> Response:
    offered = {each.id: (each, part) for part, found in sample_people().items() for each in found}
    customer, part = offered.get(customer_id) or abort(404)
    visitor.sign_out_customer()
    return admit(customer, FIRST_PAGES[part])
