from flask import Blueprint, flash, redirect, render_template, request
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_query
from blueprints.core.visitor import signed_in_customer
from blueprints.market.chat.forms import MessageForm
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market.chat import blocking, opening, reading, writing

bp = Blueprint("market_chat", __name__)


@bp.route("/listings/<id:listing_id>/message", methods=["GET", "POST"])
def ask(listing_id: int) -> Response:
    customer, form = signed_in_customer(), MessageForm()
    listing = opening.listing_to_ask_about(customer, listing_id)
    begun = opening.listing_conversation(customer, listing_id)
    if begun and form.is_submitted():  # Its page has the title from then, not one in review.
        return conversation(begun.id)
    if begun:
        return redirect(begun.own_path, 303)
    if form.is_submitted():
        with form.showing_errors():
            enquiry = form.parse_message(opening.Enquiry, listing_id=listing_id)
            return redirect(opening.enquire(customer, enquiry).own_path, 303)
    return form.render("market/chat/ask.html", listing=listing)


@bp.get("/account/messages")
def inbox() -> str:
    page = reading.threads_of(signed_in_customer(), parse_query(Paging))
    return render_template("market/chat/inbox.html", page=page)


@bp.route("/account/messages/<id:conversation_id>", methods=["GET", "POST"])
def conversation(conversation_id: int) -> Response:
    customer, form = signed_in_customer(), MessageForm()
    thread = reading.thread_of(customer, conversation_id)
    if form.is_submitted():
        with form.showing_errors():
            writing.send(customer, conversation_id, form.parse_message(writing.NewMessage))
            return redirect(thread.conversation.own_path, 303)
    wanted = parse_query(reading.HistoryQuery, after=None)
    history = reading.history(thread.conversation, wanted)
    is_latest = wanted.before is None
    page = form.render("market/chat/thread.html", thread=thread, history=history, live=is_latest)
    if history.messages:
        writing.mark_read(customer, conversation_id, history.cursor)
    return page


@bp.post("/account/messages/<id:conversation_id>/block")
def block(conversation_id: int) -> Response:
    blocked = request.form.get("blocked") != "no"
    blocking.set_blocked(signed_in_customer(), conversation_id, blocked=blocked)
    flash(
        _("You have blocked this person.") if blocked else _("You have unblocked this person."),
        "success",
    )
    return redirect(f"/account/messages/{conversation_id}", 303)
