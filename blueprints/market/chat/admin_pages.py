from flask import Blueprint, flash, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.chat.forms import ReasonForm
from shop.core.i18n import _
from shop.market.chat import oversight
from shop.staff.roles import Permission

bp = Blueprint("market_chat_admin", __name__, url_prefix="/admin/market")


@bp.get("/conversations")
@requires(Permission.MODERATION)
def list_conversations() -> str:
    page = oversight.search_conversations(parse_query(oversight.ConversationSearch))
    return render_template("market/chat/admin_list.html", page=page)


@bp.route("/conversations/<id:conversation_id>", methods=["GET", "POST"])
@requires(Permission.MODERATION)
def inspect(conversation_id: int) -> Response:
    """The messages are the reply to the form, so there is no address that shows them unrecorded."""
    conversation, history = oversight.get_conversation(conversation_id), None
    form = ReasonForm(reason=request.args.get("reason", ""))
    if form.is_submitted():
        with form.showing_errors():
            given = form.parse(oversight.Inspection, before=request.form.get("before"), limit=100)
            history = oversight.inspect(signed_in_staff(), conversation_id, given)
    return form.render("market/chat/inspect.html", conversation=conversation, history=history)


@bp.post("/messages/<id:message_id>/hide")
@requires(Permission.MODERATION)
def hide(message_id: int) -> Response:
    reason = parse_posted(oversight.Justification).reason
    message = oversight.hide_message(signed_in_staff(), message_id, reason)
    flash(_("Message removed"), "success")
    return redirect(url_for(".inspect", conversation_id=message.conversation_id), 303)
