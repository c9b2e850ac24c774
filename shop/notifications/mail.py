"""Mail. A feature writes a Letter; it leaves through the outbox, as text and HTML."""

import smtplib
import ssl
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from email.utils import make_msgid, parseaddr
from pathlib import Path
from urllib.parse import urlsplit

from flask import current_app
from flask_mail import Connection, Message

from shop.core import clock
from shop.core.i18n import ENGLISH, current_language, speaking
from shop.core.outbox import enqueue, job
from shop.core.runtime import config
from shop.core.store import Store
from shop.core.tokens import new_token

SMTP_TIMEOUT_SECONDS = 20


@dataclass(frozen=True, kw_only=True)
class Letter:
    """The parts of a message, in the order they are shown. All of it is plain text."""

    subject: str
    paragraphs: Sequence[str]
    code: str = ""
    rows: Sequence[tuple[str, str]] = ()
    total: tuple[str, str] | None = None
    button: tuple[str, str] | None = None  # Label and address.
    footnotes: Sequence[str] = ()
    unsubscribe_url: str = ""


def send_mail(to: str, letter: Letter, *, key: str | None = None) -> None:
    """Queue the letter in the current transaction. Call it while `speaking` its language."""
    if not to:  # A customer may have no address.
        return
    # A retry keeps its Message-ID, so mailboxes can drop a copy that did get through.
    message_id = make_msgid(domain=_mail_domain())
    mail = {"to": to, "message_id": message_id, "letter": asdict(letter)}
    enqueue(deliver, mail | {"language": current_language().code}, key=key)


@job("mail.deliver")
def deliver(to: str, message_id: str, letter: dict[str, str], language: str = ENGLISH.code) -> None:
    store = Store.load()
    context = {"letter": letter, "store": store, "store_url": config.base_url}
    with speaking(language):
        text = current_app.jinja_env.get_template("mail/letter.txt").render(context)
        html = current_app.jinja_env.get_template("mail/letter.html").render(context)
    sender_name, sender_address = parseaddr(config.mail_default_sender)
    unsubscribe_url = letter["unsubscribe_url"]
    message = Message(
        subject=" ".join(letter["subject"].split()),
        recipients=[to],
        sender=(sender_name or store.name, sender_address or f"no-reply@{_mail_domain()}"),
        reply_to=store.email or None,
        body=text,
        html=html,
        extra_headers={"List-Unsubscribe": f"<{unsubscribe_url}>"} if unsubscribe_url else None,
    )
    message.msgId = message_id
    if config.mail_server:
        with SmtpConnection(current_app.extensions["mail"]) as connection:
            connection.send(message)
    else:
        _write_to_folder(message)


def mail_folder() -> Path:
    """Where mail goes when there is no mail server: an .eml file each, named in order of time."""
    return config.instance_path / "mail"


def _write_to_folder(message: Message) -> None:
    mail_folder().mkdir(exist_ok=True)
    draft = mail_folder() / f"{clock.now():%Y%m%d-%H%M%S-%f}-{new_token()[:6]}.part"
    draft.write_bytes(message.as_bytes())
    draft.rename(draft.with_suffix(".eml"))


def _mail_domain() -> str:
    return urlsplit(config.base_url).hostname or "localhost"


class SmtpConnection(Connection):
    """Flask-Mail's own connection waits for ever and does not check certificates."""

    def __enter__(self) -> "SmtpConnection":
        address = (config.mail_server, config.mail_port)
        if config.mail_use_ssl:
            tls = ssl.create_default_context()
            self.host = smtplib.SMTP_SSL(*address, timeout=SMTP_TIMEOUT_SECONDS, context=tls)
        else:
            self.host = smtplib.SMTP(*address, timeout=SMTP_TIMEOUT_SECONDS)
            if config.mail_use_tls:
                self.host.starttls(context=ssl.create_default_context())
        if config.mail_username:
            self.host.login(config.mail_username, config.mail_password)
        return self
