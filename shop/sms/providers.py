"""Termii's and Twilio's HTTP APIs, and a folder for trying the store without either."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import requests

from shop.core import clock
from shop.core.database import end_reading
from shop.core.runtime import config
from shop.core.tokens import new_token
from shop.notifications.mail import mail_folder

TIMEOUT_SECONDS = (5, 20)
# Not a number, unsubscribed, no route to it, and not a mobile.
TWILIO_BAD_RECIPIENT = (21211, 21610, 21612, 21614)


class ProviderFault(Exception):
    """Nothing was sent. The message is fit for the log: it has no key, number or code."""

    def __init__(self, message: str, code: object = None) -> None:
        super().__init__(message)
        self.code = code


class NoUseRetrying(ProviderFault):
    """The number cannot be texted, or the text may have gone and would be paid for twice."""


@dataclass(frozen=True)
class Provider:
    needs: tuple[str, ...]  # Names of settings.
    send: Callable[[str, str, int], None]  # A number, a text, and the seconds it is of use for.

    def missing_settings(self) -> list[str]:
        return [name.upper() for name in self.needs if not getattr(config, name)]


def _send_by_termii(number: str, text: str, _seconds: int) -> None:
    message = {
        "api_key": config.termii_api_key,
        "to": number.removeprefix("+"),
        "from": config.sms_sender,
        "sms": text,
        "type": "plain" if text.isascii() else "unicode",
        "channel": config.termii_channel,
    }
    _call("POST", f"{config.termii_api_url}/api/sms/send", json=message)


def termii_balance() -> dict[str, Any]:
    query = {"api_key": config.termii_api_key}
    return _call("GET", f"{config.termii_api_url}/api/get-balance", params=query)


def _send_by_twilio(number: str, text: str, seconds: int) -> None:
    is_service = re.fullmatch("MG[0-9a-fA-F]{32}", config.sms_sender)
    message = {
        "To": number,
        "MessagingServiceSid" if is_service else "From": config.sms_sender,
        "Body": text,
        "ValidityPeriod": seconds,  # So that Twilio's own queue does not send it late.
    }
    try:
        _call_twilio("POST", "/Messages.json", data=message)
    except ProviderFault as fault:
        if fault.code in TWILIO_BAD_RECIPIENT:
            raise NoUseRetrying(str(fault)) from None
        raise


def twilio_account() -> dict[str, Any]:
    return _call_twilio("GET", ".json")


def _call_twilio(method: str, path: str, **options: Any) -> dict[str, Any]:
    account = config.twilio_account_sid
    url = f"{config.twilio_api_url}/2010-04-01/Accounts/{account}{path}"
    return _call(method, url, auth=(account.encode(), config.twilio_auth_token.encode()), **options)


def _write_to_folder(number: str, text: str, _seconds: int) -> None:
    mail_folder().mkdir(exist_ok=True)
    draft = mail_folder() / f"{clock.now():%Y%m%d-%H%M%S-%f}-{new_token()[:6]}.part"
    draft.write_text(json.dumps({"to": number, "text": text, "sent_at": clock.now().isoformat()}))
    draft.rename(draft.with_suffix(".sms"))


PROVIDERS = {
    "termii": Provider(("termii_api_url", "termii_api_key", "sms_sender"), _send_by_termii),
    "twilio": Provider(("twilio_account_sid", "twilio_auth_token", "sms_sender"), _send_by_twilio),
    "folder": Provider((), _write_to_folder),
}


def _call(method: str, url: str, **options: Any) -> dict[str, Any]:
    end_reading()
    name = config.sms_provider.capitalize()
    # `from None`, because the library's errors quote the address, which may hold the key.
    try:
        reply = requests.request(
            method, url, timeout=TIMEOUT_SECONDS, allow_redirects=False, **options
        )
    except requests.ReadTimeout:
        raise NoUseRetrying(f"{name} took the request and did not answer.") from None
    except requests.RequestException as error:
        raise ProviderFault(f"{name} could not be reached ({type(error).__name__}).") from None
    try:
        body = reply.json()
    except ValueError:
        body = None
    if not isinstance(body, dict):
        raise ProviderFault(f"{name} answered {reply.status_code}, and not in JSON.")
    if reply.status_code >= 300:
        code = body.get("code")
        status = f"{reply.status_code}, error {code}" if type(code) is int else reply.status_code
        reason = _without_secrets(str(body.get("message", "")))
        raise ProviderFault(f"{name} answered {status}: {reason}", code)
    return body


def _without_secrets(reason: str) -> str:
    """A refusal may quote what it was sent."""
    for secret in filter(None, (config.termii_api_key, config.twilio_auth_token)):
        reason = reason.replace(secret, "***")
    return re.sub(r"\d{4,}", "***", reason)[:200]
