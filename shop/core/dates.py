"""Days and times as the reader writes them, in the store's time zone."""

from datetime import date, datetime

from babel.dates import format_skeleton, format_time, get_datetime_format

from shop.core.i18n import ENGLISH, current_language
from shop.core.store import local_time


def format_day(when: date) -> str:
    """4 Feb 2026"""
    local = local_time(when) if isinstance(when, datetime) else when
    language = current_language()
    if language is ENGLISH:
        return f"{local.day} {local:%b %Y}"
    return format_skeleton(
        "yMMMd", date(local.year, local.month, local.day), locale=language.locale
    )


def format_time_of_day(when: datetime) -> str:
    """14:30"""
    local, language = local_time(when), current_language()
    if language is ENGLISH:
        return f"{local:%H:%M}"
    return format_time(local, "short", locale=language.locale)


def format_moment(when: datetime) -> str:
    """4 Feb 2026, 14:30"""
    day, time, language = format_day(when), format_time_of_day(when), current_language()
    if language is ENGLISH:
        return f"{day}, {time}"
    return str(get_datetime_format("short", language.locale)).replace("'", "").format(time, day)
