"""Six-digit codes that prove someone holds a phone."""

from datetime import datetime, timedelta
from hmac import compare_digest

from sqlalchemy import Select, delete, select

from shop.accounts.codes import Holder, hash_code, new_code
from shop.accounts.letters import code_text
from shop.accounts.models import Purpose, TextedCode
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.outbox import job
from shop.sms.sending import send_text

LIFETIME = timedelta(minutes=10)
TRIES = 3
ONLY_OWNERS_ASK = (Purpose.SECOND_STEP, Purpose.IDENTITY)


class CodeRefused(ShopError):
    """`redeem` returns it. Raise it once the transaction has ended, or the try is not counted."""

    def beside(self, field: str) -> "CodeRefused":
        self.fields = {field: self.detail}
        return self


@atomic
def text_code(purpose: Purpose, holder: Holder, number: str, ip_address: str) -> datetime:
    """Text a code that replaces the holder's last, and say when it expires."""
    code, expires_at = new_code(), clock.now() + LIFETIME
    send_text(
        number,
        code_text(purpose, code),
        until=expires_at,
        ip_address=ip_address,
        for_owner=purpose in ONLY_OWNERS_ASK,
    )
    cancel_code(purpose, holder)
    row = TextedCode(
        purpose=purpose,
        holder=str(holder),
        number=number,
        code_hash=hash_code(number, code),
        tries_left=TRIES,
        expires_at=expires_at,
    )
    db.session.add(row)
    return expires_at


def awaited_number(purpose: Purpose, holder: Holder) -> str | None:
    """Where the holder's code went, while it can still be used."""
    live = _theirs(purpose, holder).where(TextedCode.expires_at > clock.now())
    row = db.session.scalar(live.where(TextedCode.tries_left > 0))
    return row.number if row else None


@atomic
def redeem(
    purpose: Purpose, holder: Holder, code: str, *, use_up: bool = True
) -> str | CodeRefused:
    """The number that the code proves."""
    row = db.session.scalar(locked(_theirs(purpose, holder)))
    if row is None:
        return _wrong()
    if row.expires_at <= clock.now():
        detail = _("That code has expired. Ask for a new one.")
        return CodeRefused("code_expired", _("OTP expired"), detail=detail)
    if row.tries_left == 0:
        detail = _("That code was tried too many times. Ask for a new one.")
        return CodeRefused("too_many_attempts", _("Too many attempts"), detail=detail)
    if not compare_digest(row.code_hash, hash_code(row.number, code)):
        row.tries_left -= 1
        return _wrong()
    if use_up:
        db.session.delete(row)
    return row.number


@atomic
def cancel_code(purpose: Purpose, holder: Holder) -> None:
    rows_changed(delete(TextedCode).filter_by(purpose=purpose, holder=str(holder)))


@atomic
def cancel_all_codes(holder: Holder) -> None:
    rows_changed(delete(TextedCode).filter_by(holder=str(holder)))


@job("texted_codes.tidy", every=timedelta(hours=6))
@atomic
def forget_expired_codes() -> None:
    rows_changed(delete(TextedCode).where(TextedCode.expires_at <= clock.now()))


def _theirs(purpose: Purpose, holder: Holder) -> Select[TextedCode]:
    return select(TextedCode).filter_by(purpose=purpose, holder=str(holder))


def _wrong() -> CodeRefused:
    detail = _("That code is wrong. Check it, or ask for a new one.")
    return CodeRefused("invalid_code", _("Invalid OTP code"), detail=detail)
