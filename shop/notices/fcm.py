"""Firebase Cloud Messaging's HTTP v1 API, signed in to as a service account."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import requests
from pydantic import BaseModel, ConfigDict

from shop.core.database import end_reading
from shop.core.runtime import config

SCOPE = "https://www.googleapis.com/auth/firebase.messaging"
WAIT_SECONDS = 10
# At four bytes a character, these leave room for the data within FCM's 4,096 bytes.
TITLE_CHARACTERS, BODY_CHARACTERS = 150, 400
FCM_ERROR = "type.googleapis.com/google.firebase.fcm.v1.FcmError"
BAD_REQUEST = "type.googleapis.com/google.rpc.BadRequest"


class DeadToken(Exception):
    """The app was removed, or the token never was one."""


class ServiceAccount(BaseModel):
    """The key file from the Firebase console."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True, defer_build=True)

    project_id: str
    client_email: str
    private_key: str
    private_key_id: str
    token_uri: str

    @classmethod
    def load(cls) -> "ServiceAccount":
        return cls.model_validate_json(Path(config.fcm_credentials_file).read_bytes())


def send(token: str, title: str, body: str, data: Mapping[str, object]) -> None:
    end_reading()
    account = ServiceAccount.load()
    message = {
        "token": token,
        "notification": {"title": title[:TITLE_CHARACTERS], "body": body[:BODY_CHARACTERS]},
        "data": {name: str(value) for name, value in data.items()},  # FCM takes only text.
    }
    url = f"{config.fcm_api_url}/v1/projects/{quote(account.project_id)}/messages:send"
    response = _session(account).post(url, json={"message": message}, allow_redirects=False)
    if response.status_code == 200:
        return
    if response.status_code == 401:
        _session.cache_clear()  # The retry signs in afresh.
    if _blames_the_token(response):
        raise DeadToken
    raise requests.HTTPError(f"FCM answered {response.status_code}")


@lru_cache(1)
def _session(account: ServiceAccount) -> requests.Session:
    """It fetches an access token when first used, and again as that expires."""
    from authlib.integrations.requests_client import AssertionSession
    from joserfc.jwk import RSAKey

    session: requests.Session = AssertionSession(
        account.token_uri,
        issuer=account.client_email,
        subject=None,
        claims={"scope": SCOPE},
        default_timeout=WAIT_SECONDS,
        key=RSAKey.import_key(account.private_key),
        header={"alg": "RS256", "kid": account.private_key_id},
    )
    return session


def _blames_the_token(response: requests.Response) -> bool:
    """A 404 or 403 alone may be the wrong project's key, which must not cost every device."""
    try:
        details: dict[str, Any] = {
            each["@type"]: each for each in response.json()["error"]["details"]
        }
        code = details.get(FCM_ERROR, {}).get("errorCode")
        faults = details.get(BAD_REQUEST, {}).get("fieldViolations", [])
        fields = {each.get("field") for each in faults}
    except (ValueError, LookupError, TypeError, AttributeError):
        return False
    return code == "UNREGISTERED" or (code == "INVALID_ARGUMENT" and fields <= {"message.token"})
