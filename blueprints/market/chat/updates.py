"""What the pages' script asks for. It gets HTML, so a message is drawn in one way only."""

from flask import Blueprint, Response, get_template_attribute, jsonify, render_template, request

from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import customer_token, signed_in_customer
from blueprints.market.chat.forms import MessageForm
from shop.core.errors import ShopError
from shop.core.paging import Paging
from shop.market.chat import listening, reading, writing

bp = Blueprint("market_chat_updates", __name__, url_prefix="/account/messages")


@bp.errorhandler(ShopError)
def explain(error: ShopError) -> tuple[Response, int]:
    return jsonify(problem=error.detail), error.status


@bp.post("/updates")
def inbox() -> Response:
    page = reading.threads_of(signed_in_customer(), parse_query(Paging))
    return jsonify(html=render_template("market/chat/_threads.html", page=page))


@bp.post("/<id:conversation_id>/updates")
def messages(conversation_id: int) -> Response:
    customer = signed_in_customer()
    conversation = reading.conversation_of(customer.id, conversation_id)
    history = reading.history(conversation, parse_posted(reading.HistoryQuery))
    bubbles = get_template_attribute("market/chat/_parts.html", "bubbles")
    reply = jsonify(
        html=bubbles(history.messages, customer),
        has_more=history.has_more,
        cursor=history.cursor,
        **vars(reading.marks_for(customer, conversation)),
    )
    if request.form.get("seen") and history.cursor:
        writing.mark_read(customer, conversation_id, history.cursor)
    return reply


@bp.post("/<id:conversation_id>/send")
def send(conversation_id: int) -> Response:
    customer, given = signed_in_customer(), MessageForm().parse_message(writing.NewMessage)
    return jsonify(id=writing.send(customer, conversation_id, given).id)


@bp.post("/ticket")
def ticket() -> Response:
    """The CSRF token that this needs is what keeps other sites from opening a socket."""
    signed_in_customer()
    return jsonify(ticket=listening.issue_ticket(customer_token()))
