from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.market.chat import schemas
from blueprints.market.chat.schemas import ConversationOut
from blueprints.market.paging import MarketPagination
from shop.accounts.models import Customer
from shop.core.paging import Paging
from shop.market.chat import blocking, opening, reading, writing

bp = Blueprint("market_chat_api", __name__, url_prefix="/api/conversations")


@bp.get("/my")
@operation("Conversations retrieved successfully")
def list_my_conversations(query: Paging, customer: Customer) -> schemas.ConversationPage:
    """One's own conversations, the latest first."""
    return _page(customer, query)


@bp.get("")
@operation("Conversations retrieved successfully")
def list_conversations(query: Paging, customer: Customer) -> schemas.ConversationPage:
    """The same as `/api/conversations/my`."""
    return _page(customer, query)


@bp.get("/unread-count")
@operation("Unread count retrieved successfully")
def count_unread_messages(customer: Customer) -> schemas.UnreadMessages:
    """How many messages are waiting, in all conversations."""
    return schemas.UnreadMessages(unread_count=reading.unread_total(customer))


@bp.post("")
@operation("Conversation opened successfully", status=201)
def open_conversation(body: opening.Enquiry, customer: Customer) -> ConversationOut:
    """Ask a seller about a listing. Asking again gives the same conversation."""
    return _described(customer, opening.enquire(customer, body).id)


@bp.get("/<id:conversation_id>")
@operation("Conversation retrieved successfully")
def get_conversation(conversation_id: int, customer: Customer) -> ConversationOut:
    """One of one's own conversations."""
    return _described(customer, conversation_id)


@bp.get("/<id:conversation_id>/messages")
@operation("Messages retrieved successfully")
def list_messages(
    conversation_id: int, query: reading.HistoryQuery, customer: Customer
) -> schemas.MessageHistory:
    """The latest messages, those `before` one, or those `after` one. None is marked as read."""
    conversation = reading.conversation_of(customer.id, conversation_id)
    marks = reading.marks_for(customer, conversation)
    return schemas.MessageHistory.of(reading.history(conversation, query), **vars(marks))


@bp.post("/<id:conversation_id>/messages")
@operation("Message sent successfully", status=201)
def send_message(
    conversation_id: int, body: writing.NewMessage, customer: Customer
) -> schemas.MessageOut:
    """Send a message. A person can send 50 a minute."""
    return schemas.MessageOut.of(writing.send(customer, conversation_id, body))


@bp.post("/<id:conversation_id>/read")
@operation("Messages marked as read")
def mark_messages_read(
    conversation_id: int, body: writing.ReadMark, customer: Customer
) -> ConversationOut:
    """Mark the other person's messages as read."""
    writing.mark_read(customer, conversation_id, body.up_to)
    return _described(customer, conversation_id)


@bp.put("/<id:conversation_id>/block")
@operation("Person blocked successfully")
def block_person(conversation_id: int, customer: Customer) -> ConversationOut:
    """Stop all messages to and from the other person, in any conversation."""
    blocking.set_blocked(customer, conversation_id, blocked=True)
    return _described(customer, conversation_id)


@bp.delete("/<id:conversation_id>/block")
@operation("Person unblocked successfully")
def unblock_person(conversation_id: int, customer: Customer) -> ConversationOut:
    """Take one's own block away."""
    blocking.set_blocked(customer, conversation_id, blocked=False)
    return _described(customer, conversation_id)


def _described(customer: Customer, conversation_id: int) -> ConversationOut:
    return ConversationOut.describe(reading.thread_of(customer, conversation_id))


def _page(customer: Customer, paging: Paging) -> schemas.ConversationPage:
    page = reading.threads_of(customer, paging)
    return schemas.ConversationPage(
        conversations=[ConversationOut.describe(thread) for thread in page.items],
        pagination=MarketPagination.of(page),
        unread_count=reading.unread_total(customer),
    )
