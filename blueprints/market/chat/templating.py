"""What chat's templates, and the pages that include them, can use."""

from datetime import datetime

from flask import Flask

from shop.core.dates import format_day, format_time_of_day
from shop.core.store import local_time, today
from shop.core.tokens import new_token
from shop.market.chat.limits import LONGEST_MESSAGE
from shop.market.chat.opening import listing_conversation
from shop.market.chat.reading import unread_total


def init_app(app: Flask) -> None:
    app.jinja_env.filters.update(time_of_day=format_time_of_day, time_or_day=time_or_day)
    app.jinja_env.globals.update(
        listing_conversation=listing_conversation,
        longest_message=LONGEST_MESSAGE,
        new_draft=new_token,
        unread_messages=unread_total,
    )


def time_or_day(when: datetime) -> str:
    return format_time_of_day(when) if local_time(when).date() == today() else format_day(when)
