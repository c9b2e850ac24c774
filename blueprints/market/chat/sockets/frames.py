"""What is said over a socket. Like a route, this translates and the shop decides."""

import json
import re
from collections.abc import Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic_core import to_json

from blueprints.market.chat.schemas import MessageOut
from shop.accounts.models import Customer
from shop.core.errors import (
    Conflict,
    Invalid,
    ShopError,
    TooManyRequests,
    Unauthorized,
    Unavailable,
)
from shop.core.i18n import _, speaking
from shop.core.inputs import Id, Input, Text
from shop.market.chat import listening, reading, writing
from shop.market.chat.listening import Listener
from shop.market.chat.models import ChatEvent, EventKind
from shop.operations.maintenance import Maintenance

EVERY_CONVERSATION = "conversations"
MOST_CHANNELS = 100

Frame = dict[str, Any]
Secret = Annotated[str, Text(200, required=False)]


class _Auth(Input):
    token: Secret = ""
    ticket: Secret = ""


class _Subscription(Input):
    channel: Annotated[str, Text(40)]


class _Message(writing.NewMessage):
    conversation_id: Id


class _Read(writing.ReadMark):
    conversation_id: Id


@dataclass(frozen=True)
class News:
    event_id: int
    channel: str
    text: str


def authenticate(text: str) -> Listener:
    frame = _parse(text)
    if frame.get("type") != "auth":
        raise Unauthorized
    given = _Auth.parse(frame)
    if given.ticket:
        return listening.listener_with_ticket(given.ticket)
    return listening.listener_with_token(given.token)


def answer(listener: Listener, channels: Set[str], text: str) -> Frame:
    """Raises, where the socket should close, if the login has ended or the store is closed."""
    customer = listening.customer_behind(listener)
    if Maintenance.load().on:
        raise Unavailable("maintenance", _("The store is closed for maintenance. Try again soon."))
    frame: Frame = {}
    with speaking(customer.language):
        try:
            frame = _parse(text)
            return _act(customer, channels, frame)
        except ShopError as error:
            echoed = {name: frame[name] for name in ("client_id", "channel") if name in frame}
            return refusal(error) | {k: v for k, v in echoed.items() if _is_plain(v)}


def refusal(error: ShopError) -> Frame:
    frame = {"type": "error", "code": error.code, "message": error.detail, "errors": error.fields}
    wait = {"retry_after": error.retry_after} if isinstance(error, TooManyRequests) else {}
    return {**frame, **wait}


def news_of(event: ChatEvent) -> News:
    message = event.message
    about = {"conversation_id": message.conversation_id}
    data: object
    match event.kind:
        case EventKind.MESSAGE:
            data = MessageOut.of(message)
        case EventKind.READ:
            data = about | {"reader_id": message.recipient_id, "up_to": message.id}
        case EventKind.HIDDEN:
            data = about | {"id": message.id}
    text = as_text({"type": event.kind, "data": data})
    return News(event.id, f"conversation.{message.conversation_id}", text)


def as_text(frame: Frame) -> str:
    return to_json(frame).decode()


def _act(customer: Customer, channels: Set[str], frame: Frame) -> Frame:
    match frame.get("type"):
        case "subscribe":
            channel = _own_channel(customer, _Subscription.parse(frame).channel)
            if len({*channels, channel}) > MOST_CHANNELS:
                raise Conflict("too_many_channels", _("Unsubscribe from another channel first."))
            return {"type": "subscribed", "channel": channel}
        case "unsubscribe":
            return {"type": "unsubscribed", "channel": _Subscription.parse(frame).channel}
        case "message":
            given = _Message.parse(frame)
            message = writing.send(customer, given.conversation_id, given)
            return {"type": "sent", "data": MessageOut.of(message)}
        case "read":
            mark = _Read.parse(frame)
            writing.mark_read(customer, mark.conversation_id, mark.up_to)
            return {"type": "marked", "conversation_id": mark.conversation_id}
        case "ping":
            return {"type": "pong"}
    choices = "subscribe, unsubscribe, message, read, ping"
    raise Invalid(type=_("Must be one of: %(choices)s.", choices=choices))


def _own_channel(customer: Customer, channel: str) -> str:
    if named := re.fullmatch(r"conversation\.([1-9][0-9]{0,17})", channel):
        reading.conversation_of(customer.id, int(named[1]))
    elif channel != EVERY_CONVERSATION:
        choices = f"conversation.<id>, {EVERY_CONVERSATION}"
        raise Invalid(channel=_("Must be one of: %(choices)s.", choices=choices))
    return channel


def _parse(text: str) -> Frame:
    try:
        frame = json.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError):
        frame = None
    if not isinstance(frame, dict):
        raise ShopError("invalid_json", _("Send a JSON object."))
    return frame


def _is_plain(value: object) -> bool:
    return isinstance(value, str) and len(value) <= 64 and value.isprintable()
