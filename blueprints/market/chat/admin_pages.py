from flask import Blueprint, Response, request

from blueprints.core.visitor import requires, signed_in_staff
from blueprints.market.chat.forms import ReasonForm
from shop.market.chat import oversight
from shop.staff.roles import Permission

bp = Blueprint("market_chat_admin", __name__, url_prefix="/admin/market")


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
