"""How staff prove who they are, and get back in when they cannot."""

from datetime import timedelta
from typing import Annotated

from sqlalchemy import select

from shop.auth import lockout, resets
from shop.auth.logins import end_all_logins
from shop.auth.models import Realm
from shop.auth.passwords import Password, password_matches
from shop.core import clock
from shop.core.database import atomic, db, transaction
from shop.core.errors import NotFound, ShopError
from shop.core.i18n import _
from shop.core.inputs import Email, Input, Text
from shop.core.runtime import store_link
from shop.core.store import Store
from shop.core.tokens import digest, seal, unseal
from shop.notifications.mail import Letter, send_mail
from shop.staff import totp
from shop.staff.audit import audit
from shop.staff.models import Staff

TICKET_LIFETIME = timedelta(minutes=10)


class StaffEmail(Input):
    email: Email


class StaffCredentials(StaffEmail):
    password: Password
    totp_code: Annotated[str, Text(40, required=False, code=True)] = ""


class CodeRequired(ShopError):
    """The password was right. `ticket` lets a page ask for the code without asking for it again."""

    def __init__(self, staff: Staff) -> None:
        advice = _("Enter the code from your authenticator app, or a recovery code.")
        super().__init__("totp_required", _("Code required"), fields={"totp_code": advice})
        deadline = int((clock.now() + TICKET_LIFETIME).timestamp())
        self.ticket = seal(f"{staff.id} {deadline} {_password_stamp(staff)}")


def find_staff(email: str) -> Staff | None:
    return db.session.scalar(select(Staff).filter_by(email=email))


def authenticate(credentials: StaffCredentials, ip_address: str) -> Staff:
    guess = lockout.count_guess(Realm.STAFF, credentials.email, ip_address)
    staff = find_staff(credentials.email)
    matches = password_matches(credentials.password, staff.password_hash if staff else None)
    if staff is None or not matches or not staff.is_active:
        detail = _("That email and password do not match.")
        raise ShopError("invalid_credentials", _("Invalid credentials"), detail=detail)
    lockout.forgive(guess)
    return admit(staff, credentials.totp_code, ip_address)


def ticket_holder(ticket: str) -> Staff | None:
    """Who gave the right password a moment ago, if it is still their password."""
    if (content := unseal(ticket)) is None:
        return None
    staff_id, deadline, stamp = content.split()
    staff = db.session.get(Staff, int(staff_id))
    if staff is None or clock.now().timestamp() >= int(deadline):
        return None
    return staff if staff.is_active and stamp == _password_stamp(staff) else None


def admit(staff: Staff, code: str, ip_address: str) -> Staff:
    """The rest of signing in, for someone whose password was right."""
    if staff.totp_enabled:
        if not code:
            raise CodeRequired(staff)
        guess = lockout.count_guess(Realm.STAFF, _code_counter(staff), ip_address)
        if not totp.spend_code(staff, code):
            wrong = {"totp_code": _("That code is wrong or has been used. Try the next one.")}
            raise ShopError("invalid_totp_code", _("Invalid credentials"), fields=wrong)
        lockout.forgive(guess)
    with transaction():
        audit(staff, "staff.signed_in", staff.id, staff.email, after={"ip_address": ip_address})
    return staff


@atomic
def request_reset(given: StaffEmail) -> None:
    """Ends the same way whether or not the address is known."""
    staff = find_staff(given.email)
    if staff and staff.is_active and (token := resets.issue_reset(staff)):
        letter = Letter(
            subject=_("Reset your %(store)s admin password", store=Store.load().name),
            paragraphs=[_("Hello %(name)s, use this link within an hour.", name=staff.name)],
            button=(_("Choose a new password"), password_link(token)),
            footnotes=[_("If you did not ask for it, ignore this mail. Nothing has changed.")],
        )
        send_mail(staff.email, letter)


def reset_password(reset: resets.Reset) -> Staff:
    """Also accepts an invitation. It signs nobody in, so two-step sign-in still applies."""
    invited = resets.account_to_reset(Staff, reset.token).is_invited
    with transaction():
        staff = resets.reset_password(Staff, reset)
        audit(staff, "staff.joined" if invited else "staff.password_reset", staff.id, staff.email)
        if not invited:
            tell_of_new_password(staff)
    return staff


def tell_of_new_password(staff: Staff) -> None:
    letter = Letter(
        subject=_("Your %(store)s admin password was changed", store=Store.load().name),
        paragraphs=[
            _("Your password was changed, and your other devices were signed out."),
            _("If this was not you, choose a new password now and tell the store's owner."),
        ],
        button=(_("Reset my password"), store_link("/admin/forgot-password")),
    )
    send_mail(staff.email, letter)


@atomic
def recover(given: StaffEmail) -> str:
    """For whoever runs the server: lift every bar on an account, and give a password link."""
    staff = find_staff(given.email)
    if staff is None or not staff.is_active:
        raise NotFound("staff_not_found", _("No active member of staff has that address."))
    totp.turn_off(None, staff)
    end_all_logins(staff)
    resets.cancel_resets(staff)
    lockout.unblock(Realm.STAFF, staff.email)
    lockout.unblock(Realm.STAFF, _code_counter(staff))
    audit(None, "staff.recovered", staff.id, staff.email)
    token = resets.issue_reset(staff)
    assert token, "Only an earlier link can hold one back"
    return password_link(token)


def password_link(token: str) -> str:
    return store_link(f"/admin/reset-password?token={token}")


def _code_counter(staff: Staff) -> str:
    """Not the email, whose count a reset clears: a stolen mailbox must not buy more guesses."""
    return f"code:{staff.id}"


def _password_stamp(staff: Staff) -> str:
    return digest(staff.password_hash or "")
