"""Text messages. They leave through the outbox, while they are still of use."""

import logging
from datetime import datetime

from shop.core import clock
from shop.core.database import atomic
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.core.runtime import config
from shop.core.tokens import seal, unseal
from shop.sms.limits import count_text
from shop.sms.numbers import is_allowed
from shop.sms.providers import PROVIDERS, NoUseRetrying

log = logging.getLogger(__name__)


def sms_is_offered() -> bool:
    provider = PROVIDERS.get(config.sms_provider)
    return provider is not None and not provider.missing_settings()


def require_sms() -> None:
    if not sms_is_offered():
        raise Conflict("sms_not_offered", _("This store does not send text messages"))


def require_textable(number: str) -> None:
    require_sms()
    if not is_allowed(number):
        raise Invalid(phone_number=_("We cannot send texts to that country."))


def can_text(number: str | None) -> bool:
    return number is not None and sms_is_offered() and is_allowed(number)


@atomic
def send_text(
    number: str, text: str, *, until: datetime, ip_address: str, for_owner: bool = False
) -> None:
    """Queue it in the current transaction, or refuse. `for_owner`: see `count_text`."""
    require_textable(number)
    count_text(number, ip_address, for_owner=for_owner)
    # Sealed, so that neither a backup nor the outbox shows a number or a live code.
    enqueue(deliver, {"sealed": seal(f"{number} {text}"), "until": until.isoformat()})


@job("sms.deliver")
def deliver(sealed: str, until: str) -> None:
    seconds_left = int((datetime.fromisoformat(until) - clock.now()).total_seconds())
    message = unseal(sealed)
    if seconds_left <= 0 or message is None or not sms_is_offered():
        log.warning("A text was dropped: it has expired, or the settings have changed")
        return
    number, _space, text = message.partition(" ")
    try:
        PROVIDERS[config.sms_provider].send(number, text, seconds_left)
    except NoUseRetrying as fault:
        log.warning("A text will not be tried again: %s", fault)
