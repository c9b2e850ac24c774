"""Settings an operator chooses, read from the environment and `.env`.

What a merchant chooses lives in the database: see `shop.core.store`.
"""

import os
import secrets
import tempfile
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
}


def _web_address(value: str) -> str:
    parts = urlsplit(value)
    if value and not (parts.scheme in ("http", "https") and parts.hostname):
        raise ValueError("must be a full address, such as https://shop.example.com")
    return value.rstrip("/")


WebAddress = Annotated[str, AfterValidator(_web_address)]
CountryCode = Annotated[str, Field(pattern="^[A-Za-z]{2}$"), AfterValidator(str.upper)]
Positive = Annotated[int, Field(gt=0)]
NotNegative = Annotated[int, Field(ge=0)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_file=".env", env_ignore_empty=True, extra="ignore", hide_input_in_errors=True
    )

    instance_path: Path = Path("instance")
    database_url: str = Field("", repr=False)
    redis_url: str = Field("", repr=False)
    secret_key: str = Field("", repr=False)

    base_url: WebAddress = "http://localhost:8000"
    frontend_url: WebAddress = ""
    cors_origins: Annotated[list[WebAddress], NoDecode] = []
    trusted_proxies: NotNegative = 0

    paystack_secret_key: str = Field("", repr=False)
    paystack_webhook_secret: str = Field("", repr=False)
    paystack_api_url: WebAddress = "https://api.paystack.co"

    mail_server: str = ""
    mail_port: Positive = 25
    mail_use_tls: bool = False
    mail_use_ssl: bool = False
    mail_username: str = ""
    mail_password: str = Field("", repr=False)
    mail_default_sender: str = ""

    sms_provider: Literal["", "termii", "twilio", "folder"] = ""
    sms_sender: str = ""
    sms_countries: Annotated[list[CountryCode], NoDecode] = []
    sms_per_day: Positive = 500
    sms_per_ip_per_hour: Positive = 20
    termii_api_url: WebAddress = ""
    termii_api_key: str = Field("", repr=False)
    termii_channel: Literal["dnd", "generic"] = "dnd"
    twilio_api_url: WebAddress = "https://api.twilio.com"
    twilio_account_sid: str = ""
    twilio_auth_token: str = Field("", repr=False)

    google_client_id: str = ""
    google_client_secret: str = Field("", repr=False)
    google_discovery_url: WebAddress = (
        "https://accounts.google.com/.well-known/openid-configuration"
    )

    fcm_credentials_file: str = ""
    fcm_api_url: WebAddress = "https://fcm.googleapis.com"

    s3_bucket: str = ""
    s3_endpoint_url: WebAddress = ""
    s3_region: str = "us-east-1"
    s3_access_key_id: str = ""
    s3_secret_access_key: str = Field("", repr=False)

    log_format: Literal["text", "json"] = "text"
    access_log: bool = False
    metrics_token: str = Field("", repr=False)

    stock_hold_seconds: Positive = 1800
    code_resend_seconds: NotNegative = 60
    password_min_length: Annotated[int, Field(ge=6, le=64)] = 6
    login_max_failures_per_account: Positive = 5
    login_max_failures_per_ip: Positive = 5
    login_lockout_seconds: Positive = 900
    marketplace: bool = False
    chat_sockets_per_worker: NotNegative = 500
    ratelimit_enabled: bool = True
    cache_enabled: bool = True
    allow_private_destinations: bool = False

    @field_validator("cors_origins", "sms_countries", mode="before")
    @classmethod
    def _split_list(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, value: str) -> str:
        scheme, separator, rest = value.partition("://")
        if value and not (separator and scheme.partition("+")[0] in (*DRIVERS, "sqlite")):
            raise ValueError("must start with postgresql://, mysql:// or sqlite:///")
        return DRIVERS.get(scheme, scheme) + separator + rest

    @field_validator("redis_url")
    @classmethod
    def _check_redis_url(cls, value: str) -> str:
        if value and not value.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("must start with redis://, rediss:// or unix://")
        return value

    @model_validator(mode="after")
    def _fill_from_instance_folder(self) -> Self:
        self.instance_path = self.instance_path.resolve()
        self.instance_path.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.database_url = self.database_url or f"sqlite:///{self.instance_path / 'store.db'}"
        self.secret_key = self.secret_key or _generated_secret(self.instance_path / "secret_key")
        return self

    @property
    def https(self) -> bool:
        return self.base_url.startswith("https://")

    @property
    def secret_key_is_generated(self) -> bool:
        path = self.instance_path / "secret_key"
        return path.exists() and path.read_text() == self.secret_key


def _generated_secret(path: Path) -> str:
    if not path.exists():
        # Linking a finished file is atomic, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()
