from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.chat.schemas import AdminConversationsOut, InspectedConversation, MessageOut
from shop.market.chat import oversight
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_chat_admin_api", __name__, url_prefix="/api/admin")


@bp.get("/conversations")
@operation("Conversations retrieved successfully", permission=Permission.MODERATION)
def search_conversations(query: oversight.ConversationSearch) -> AdminConversationsOut:
    """Who has written to whom, the latest first. It shows no message."""
    page = oversight.search_conversations(query)
    return AdminConversationsOut.of(page, conversations=page.items, pagination=page)


@bp.post("/conversations/<id:conversation_id>/read")
@operation("Conversation retrieved successfully", permission=Permission.MODERATION)
def inspect_conversation(
    conversation_id: int, body: oversight.Inspection, staff: Staff
) -> InspectedConversation:
    """Read other people's conversation. Each call goes in the audit log, with its reason."""
    history = oversight.inspect(staff, conversation_id, body)
    return InspectedConversation.of(oversight.get_conversation(conversation_id), **vars(history))


@bp.post("/messages/<id:message_id>/hide")
@operation("Message hidden successfully", permission=Permission.MODERATION)
def hide_message(message_id: int, body: oversight.Justification, staff: Staff) -> MessageOut:
    """Remove a message from both people's view."""
    return MessageOut.of(oversight.hide_message(staff, message_id, body.reason))
