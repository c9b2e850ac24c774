"""Counted from the database with the person locked, so they hold on every route and machine."""

import math
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import InstrumentedAttribute

from shop.core import clock
from shop.core.database import db
from shop.core.errors import TooManyRequests
from shop.core.i18n import _
from shop.market.chat.models import Conversation, Message

LONGEST_MESSAGE = 2000
MESSAGES_A_MINUTE = 50
CONVERSATIONS_AN_HOUR = 20


def allow_message(sender_id: int) -> None:
    theirs = Message.sender_id == sender_id
    if wait := _wait(Message.created_at, theirs, MESSAGES_A_MINUTE, timedelta(minutes=1)):
        problem = _("You are sending messages too quickly. Wait a moment.")
        raise TooManyRequests("too_many_messages", problem, retry_after=wait)


def allow_conversation(buyer_id: int) -> None:
    theirs = (Conversation.buyer_id == buyer_id) & Conversation.offer_id.is_(None)
    if wait := _wait(Conversation.created_at, theirs, CONVERSATIONS_AN_HOUR, timedelta(hours=1)):
        problem = _("You have started many conversations in the last hour. Try again later.")
        raise TooManyRequests("too_many_conversations", problem, retry_after=wait)


def _wait(
    when: InstrumentedAttribute[datetime], theirs: ColumnElement[bool], most: int, period: timedelta
) -> int:
    """Seconds until there is room for one more."""
    start = clock.now() - period
    recent = select(when).where(theirs, when > start).order_by(when.desc())
    oldest = db.session.scalar(recent.offset(most - 1).limit(1))
    return math.ceil((oldest - start).total_seconds()) if oldest else 0
