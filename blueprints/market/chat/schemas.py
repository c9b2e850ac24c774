from typing import Self

from pydantic import Field

from blueprints.core.schemas import Schema, Timestamp
from blueprints.market.paging import MarketPagination
from shop.market.chat.reading import Thread


class PartyOut(Schema):
    id: int = Field(description="The customer's, as in a message's `sender_id`.")
    name: str
    avatar_url: str
    seller_id: int | None = Field(description="Null for the buyer.")


class MessageOut(Schema):
    id: int
    conversation_id: int
    sender_id: int
    message_text: str = Field(validation_alias="shown_text", description="Empty once hidden.")
    client_id: str | None
    is_hidden: bool
    read_at: Timestamp | None
    created_at: Timestamp


class LastMessageOut(Schema):
    id: int
    sender_id: int
    text: str = Field(validation_alias="shown_text")
    is_hidden: bool
    created_at: Timestamp


class _About(Schema):
    id: int
    listing_id: int | None
    offer_id: int | None
    subject: str
    created_at: Timestamp


class ConversationOut(_About):
    other_party: PartyOut
    last_message: LastMessageOut | None
    unread_count: int
    blocked_by_me: bool
    can_send: bool

    @classmethod
    def describe(cls, thread: Thread) -> Self:
        return cls.of(thread.conversation, **vars(thread))


class ConversationPage(Schema):
    conversations: list[ConversationOut]
    pagination: MarketPagination
    unread_count: int = Field(description="In all of them, on any page.")


class UnreadMessages(Schema):
    unread_count: int


class MessageHistory(Schema):
    messages: list[MessageOut] = Field(description="Oldest first.")
    has_more: bool = Field(description="Newer ones if `after` was given, and otherwise older.")
    cursor: int = Field(description="Send it as `after` to get what is new.")
    read_up_to: int = Field(description="The last of your messages that the other has read, or 0.")
    hidden_ids: list[int] = Field(description="Every hidden message in the conversation.")


class InspectedMessage(MessageOut):
    message_text: str = Field(validation_alias="text", description="Even if it is hidden.")


class AdminConversationOut(_About):
    participants: list[PartyOut] = Field(description="The buyer, then the seller.")
    active_at: Timestamp


class AdminConversationsOut(Schema):
    conversations: list[AdminConversationOut]
    pagination: MarketPagination


class InspectedConversation(AdminConversationOut):
    messages: list[InspectedMessage]
    has_more: bool
