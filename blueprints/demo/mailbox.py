"""The mail and texts that the demo would have sent, on screen."""

import email
import email.policy
import json
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from flask import Blueprint, render_template

from shop.core.i18n import _
from shop.notifications.mail import mail_folder

MOST_SHOWN = 50

bp = Blueprint("demo", __name__)


@dataclass(frozen=True)
class ShownMail:
    to: str
    subject: str
    sent_at: datetime
    paragraphs: list[str]


@bp.get("/demo/mail")
def mailbox() -> str:
    readers = {".eml": _read_mail, ".sms": _read_text}
    newest = sorted(
        (each for each in mail_folder().glob("*") if each.suffix in readers), reverse=True
    )
    mails = [readers[path.suffix](path) for path in newest[:MOST_SHOWN]]
    return render_template("demo/mailbox.html", mails=mails)


def _read_text(path: Path) -> ShownMail:
    sent = json.loads(path.read_text())
    paragraphs = [sent["text"], *re.findall(r"\b\d{6}\b", sent["text"])[:1]]
    return ShownMail(
        sent["to"], _("Text message"), datetime.fromisoformat(sent["sent_at"]), paragraphs
    )


def _read_mail(path: Path) -> ShownMail:
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    body = message.get_body(["plain"])
    text = body.get_content().replace("\r\n", "\n") if body else ""
    paragraphs = re.split(r"\n{2,}", text.strip())
    return ShownMail(message["To"], message["Subject"], message["Date"].datetime, paragraphs)
