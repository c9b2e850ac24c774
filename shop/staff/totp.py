"""Two-step sign-in: codes from an authenticator app (RFC 6238), and recovery codes."""

import hmac
import re
import secrets
from dataclasses import dataclass
from typing import Annotated

import pyotp
from sqlalchemy import delete, func, select, update

from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed
from shop.core.errors import Conflict, Invalid
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.core.store import Store
from shop.core.tokens import digest, seal, unseal
from shop.staff.audit import audit
from shop.staff.models import RecoveryCode, Staff

STEP_SECONDS = 30
RECOVERY_CODES = 10
# 16 of these are 79 bits: safe under a plain hash, which outlives a change of SECRET_KEY.
_RECOVERY_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


class TotpCode(Input):
    totp_code: Annotated[str, Text(40, code=True)]


@dataclass(frozen=True)
class Enrolment:
    secret: str
    uri: str  # What the QR code holds.


@atomic
def begin(staff: Staff) -> Enrolment:
    """Make a secret for the app. Nothing changes at sign-in until `confirm`."""
    _lock(staff)
    if staff.totp_enabled:
        raise Conflict("totp_enabled", _("Two-step sign-in is already on."))
    secret = pyotp.random_base32()
    staff.totp_secret = seal(secret)
    return _enrolment(staff, secret)


def unconfirmed(staff: Staff) -> Enrolment | None:
    secret = None if staff.totp_enabled else _secret(staff)
    return _enrolment(staff, secret) if secret else None


@atomic
def confirm(staff: Staff, given: TotpCode) -> list[str]:
    """Turn it on, once the app has shown a right code. Returns the recovery codes."""
    _lock(staff)
    if unconfirmed(staff) is None:
        raise Conflict("totp_not_started", _("Start setting up two-step sign-in first."))
    if not spend_code(staff, given.totp_code):
        raise Invalid(totp_code=_("That is not the code. Enter the one the app shows now."))
    staff.totp_enabled_at = clock.now()
    audit(staff, "staff.two_step_turned_on", staff.id, staff.email)
    return _new_recovery_codes(staff)


@atomic
def turn_off(actor: Staff | None, staff: Staff) -> None:
    _lock(staff)
    if staff.totp_enabled:
        audit(actor, "staff.two_step_turned_off", staff.id, staff.email)
    staff.totp_secret, staff.totp_enabled_at, staff.totp_last_step = None, None, 0
    rows_changed(delete(RecoveryCode).filter_by(staff_id=staff.id))


@atomic
def renew_recovery_codes(staff: Staff) -> list[str]:
    _lock(staff)
    if not staff.totp_enabled:
        raise Conflict("totp_not_enabled", _("Two-step sign-in is off."))
    audit(staff, "staff.recovery_codes_renewed", staff.id, staff.email)
    return _new_recovery_codes(staff)


def recovery_codes_left(staff: Staff) -> int:
    return db.session.scalar(select(func.count(RecoveryCode.id)).filter_by(staff_id=staff.id)) or 0


@atomic
def spend_code(staff: Staff, typed: str) -> bool:
    """Whether this is an unused code from the app or the recovery list. It will not work again."""
    code = _plain(typed)
    if step := _step_of(code, _secret(staff)):
        unspent = update(Staff).where(Staff.id == staff.id, Staff.totp_last_step < step)
        return rows_changed(unspent.values(totp_last_step=step)) == 1
    if rows_changed(delete(RecoveryCode).filter_by(staff_id=staff.id, code_hash=digest(code))):
        audit(staff, "staff.recovery_code_used", staff.id, staff.email)
        return True
    return False


def _step_of(code: str, secret: str | None) -> int | None:
    """The codes either side of the present one count too, as phones' clocks drift."""
    if secret is None:
        return None
    now = int(clock.now().timestamp()) // STEP_SECONDS
    for step in (now + 1, now, now - 1):
        if hmac.compare_digest(pyotp.HOTP(secret).at(step).encode(), code.encode()):
            return step
    return None


def _new_recovery_codes(staff: Staff) -> list[str]:
    rows_changed(delete(RecoveryCode).filter_by(staff_id=staff.id))
    codes = [_recovery_code() for _number in range(RECOVERY_CODES)]
    db.session.add_all(
        RecoveryCode(staff_id=staff.id, code_hash=digest(_plain(code))) for code in codes
    )
    return codes


def _recovery_code() -> str:
    letters = "".join(secrets.choice(_RECOVERY_ALPHABET) for _position in range(16))
    return "-".join(re.findall("....", letters))


def _plain(code: str) -> str:
    return re.sub("[ -]", "", code).lower()


def _secret(staff: Staff) -> str | None:
    return unseal(staff.totp_secret) if staff.totp_secret else None


def _enrolment(staff: Staff, secret: str) -> Enrolment:
    issuer = re.sub("[:/]", " ", Store.load().name)[:40]  # Both are separators in the address.
    return Enrolment(secret, pyotp.TOTP(secret).provisioning_uri(staff.email, issuer_name=issuer))


def _lock(staff: Staff) -> None:
    db.session.execute(locked(select(Staff).filter_by(id=staff.id))).one()
