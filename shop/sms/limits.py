"""Every text costs money. These are counted in the database, so they hold across workers."""

from datetime import datetime, time, timedelta
from math import ceil

from sqlalchemy import ColumnElement, delete, func, select

from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import TooManyRequests
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.networks import subscriber
from shop.core.outbox import job
from shop.core.runtime import config
from shop.core.store import Store, today
from shop.core.tokens import keyed_digest
from shop.core.turns import take_turn
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.sms.models import SentText, SmsLock

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
# Each new code brings new tries, so the day's limit is what bounds guessing.
TO_A_NUMBER = ((3, timedelta(minutes=10)), (10, DAY))


@atomic
def count_text(number: str, ip_address: str, *, for_owner: bool) -> None:
    """Count one text, or refuse it.

    What only the number's owner can ask for is counted apart, so that no stranger can use it up.
    """
    take_turn(SmsLock)
    text = SentText(
        number_hash=keyed_digest(f"text to {number}, for its owner: {for_owner}"),
        ip_hash=keyed_digest(f"text asked from {subscriber(ip_address)}"),
    )
    same_number = SentText.number_hash == text.number_hash
    wait = max(
        _seconds_to_wait(SentText.ip_hash == text.ip_hash, config.sms_per_ip_per_hour, HOUR),
        *(_seconds_to_wait(same_number, most, window) for most, window in TO_A_NUMBER),
    )
    if wait:
        detail = _("Too many codes were asked for. Try again in %(n)d min.", n=ceil(wait / 60))
        message = _("Too many OTP requests")
        raise TooManyRequests("too_many_codes", message, retry_after=wait, detail=detail)
    left = config.sms_per_day - sent_today()
    if left <= 0:
        raise _none_left_today()
    db.session.add(text)
    if left == 1:
        _tell_staff()


def sent_today() -> int:
    count = select(func.count()).where(SentText.created_at >= _midnight())
    return db.session.execute(count).scalar_one()


@job("sms.tidy", every=timedelta(hours=6))
@atomic
def forget_old_texts() -> None:
    rows_changed(delete(SentText).where(SentText.created_at < clock.now() - 2 * DAY))


def _seconds_to_wait(which: ColumnElement[bool], most: int, window: timedelta) -> int:
    since = clock.now() - window
    recent = select(SentText.created_at).where(which, SentText.created_at > since)
    at_limit = recent.order_by(SentText.created_at.desc()).offset(most - 1).limit(1)
    return ceil(((db.session.scalar(at_limit) or since) - since).total_seconds())


def _midnight() -> datetime:
    return datetime.combine(today(), time(), Store.load().zone)


def _none_left_today() -> TooManyRequests:
    return TooManyRequests(
        "sms_daily_limit",
        _("No more text messages can be sent today"),
        retry_after=ceil((_midnight() + DAY - clock.now()).total_seconds()),
        detail=_("We cannot send any more texts today. Use your email, or try again tomorrow."),
    )


def _tell_staff() -> None:
    with speaking(STAFF_LANGUAGE):
        message = _(
            "Today's limit of %(n)d text messages is reached, so no more codes go out until "
            "midnight. If these are real customers, have SMS_PER_DAY raised.",
            n=config.sms_per_day,
        )
        notify_staff(Topic.SMS_LIMIT_REACHED, message)
