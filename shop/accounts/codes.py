"""Six-digit codes that prove someone reads a mailbox."""

import secrets
import unicodedata
from datetime import timedelta
from hmac import compare_digest
from typing import Annotated

from sqlalchemy import Select, delete, select, update

from shop.accounts.letters import code_letter
from shop.accounts.models import EmailCode, Purpose
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.core.outbox import job
from shop.core.runtime import config
from shop.core.tokens import keyed_digest
from shop.notifications.mail import send_mail

CODE_LIFETIME = timedelta(minutes=15)
TRIES = 5
CODES_A_DAY = 10  # Each new code brings new tries, so this is what bounds guessing.

Holder = int | str  # A customer's id, or a Google account's.


class EnteredCode(Input):
    code: Annotated[str, Text(20)]


def new_code() -> str:
    return f"{secrets.randbelow(10**6):06d}"


def hash_code(sent_to: str, code: str) -> str:
    """Spaces do not count, and any script's digits will do."""
    digits = "".join(str(unicodedata.decimal(each, each)) for each in code if each != " ")
    return keyed_digest(f"code for {sent_to}: {digits}")


@atomic
def send_code(purpose: Purpose, holder: Holder, email: str) -> bool:
    """Mail a code that replaces the holder's last. False if it is too soon for another."""
    now = clock.now()
    today = _newest_first(purpose, holder).where(EmailCode.created_at > now - timedelta(days=1))
    sent = db.session.scalars(today).all()
    gap = timedelta(seconds=config.code_resend_seconds)
    if len(sent) >= CODES_A_DAY or (sent and sent[0].created_at > now - gap):
        return False
    code = new_code()
    row = EmailCode(
        purpose=purpose,
        holder=str(holder),
        email=email,
        code_hash=hash_code(email, code),
        tries_left=TRIES,
        expires_at=now + CODE_LIFETIME,
    )
    db.session.add(row)
    send_mail(email, code_letter(purpose, code, CODE_LIFETIME))
    return True


def awaited_email(purpose: Purpose, holder: Holder) -> str | None:
    """Where the holder's code went, while it can still be used."""
    newest = db.session.scalar(_newest_first(purpose, holder).limit(1))
    return newest.email if newest and _is_live(newest) else None


@atomic
def redeem(purpose: Purpose, holder: Holder, code: str) -> str | None:
    """Use the code up and give the address it proves, or count a wrong try and give None.

    Raise `wrong_code()` only after the transaction has ended, or the try is not counted.
    """
    newest = db.session.scalar(locked(_newest_first(purpose, holder).limit(1)))
    if newest is None or not _is_live(newest):
        return None
    if not compare_digest(newest.code_hash, hash_code(newest.email, code)):
        newest.tries_left -= 1
        return None
    newest.tries_left = 0
    return newest.email


@atomic
def cancel_codes(purpose: Purpose, holder: Holder) -> None:
    theirs = update(EmailCode).filter_by(purpose=purpose, holder=str(holder))
    rows_changed(theirs.values(tries_left=0))


def wrong_code(field: str = "code") -> ShopError:
    advice = _("That code is wrong or has expired. Check it, or ask for a new one.")
    message = _("Invalid or expired verification code")
    return ShopError("invalid_code", message, fields={field: advice})


def too_soon_advice() -> str:
    return _(
        "We sent a code a short while ago. Check your spam folder, or ask again later "
        "(at most %(n)d a day).",
        n=CODES_A_DAY,
    )


@job("codes.tidy", every=timedelta(hours=6))
@atomic
def forget_old_codes() -> None:
    rows_changed(delete(EmailCode).where(EmailCode.created_at <= clock.now() - timedelta(days=1)))


def _newest_first(purpose: Purpose, holder: Holder) -> Select[EmailCode]:
    theirs = select(EmailCode).filter_by(purpose=purpose, holder=str(holder))
    return theirs.order_by(EmailCode.id.desc())


def _is_live(code: EmailCode) -> bool:
    return code.tries_left > 0 and code.expires_at > clock.now()
