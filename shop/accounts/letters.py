"""Mail and texts about an account. None of it quotes a name, which a stranger could have typed."""

from datetime import timedelta

from shop.accounts.models import Medium, Purpose
from shop.core.i18n import _
from shop.core.runtime import store_link
from shop.core.store import Store
from shop.notifications.mail import Letter
from shop.sms.numbers import masked


def code_letter(purpose: Purpose, code: str, lifetime: timedelta) -> Letter:
    store = Store.load().name
    reason = {
        Purpose.SIGN_UP: _("Enter this code to finish creating your account."),
        Purpose.EMAIL_CHANGE: _("Enter this code to use this address for your account."),
        Purpose.GOOGLE: _("Enter this code to finish signing in with Google."),
        Purpose.SECOND_STEP: _("Enter this code to finish signing in."),
        Purpose.IDENTITY: _("Enter this code to confirm a change to your account."),
    }[purpose]
    return Letter(
        subject=_("Your %(store)s verification code", store=store),
        paragraphs=[reason],
        code=code,
        footnotes=[
            _("It works for %(n)d minutes.", n=lifetime // timedelta(minutes=1)),
            _("If you did not ask for it, ignore this email. Never tell anyone the code."),
        ],
    )


def code_text(purpose: Purpose, code: str) -> str:
    """Short, as texts are paid for by length. It says what the code opens, against trickery."""
    store = Store.load().name[:30]
    if purpose in (Purpose.PHONE_SIGN_IN, Purpose.SECOND_STEP):
        return _("%(code)s is your %(store)s sign-in code. Never share it.", code=code, store=store)
    if purpose is Purpose.PHONE_RESET:
        return _("%(code)s resets your %(store)s password. Never share it.", code=code, store=store)
    return _(
        "%(code)s confirms a change to your %(store)s account. Never share it.",
        code=code,
        store=store,
    )


def reset_letter(link: str) -> Letter:
    return Letter(
        subject=_("Reset your %(store)s password", store=Store.load().name),
        paragraphs=[_("Use this link to choose a new password for your account.")],
        button=(_("Choose a password"), link),
        footnotes=[
            _("It works once, for one hour."),
            _("If you did not ask for it, ignore this email. Your password stays the same."),
        ],
    )


def invitation_letter(link: str, lifetime: timedelta) -> Letter:
    return Letter(
        subject=_("Your account at %(store)s", store=Store.load().name),
        paragraphs=[_("We have opened an account for you. Choose a password to start using it.")],
        button=(_("Choose a password"), link),
        footnotes=[
            _("The link works once, for %(n)d days.", n=lifetime.days),
            _("If you do not want an account, ignore this email."),
        ],
    )


def password_changed_letter() -> Letter:
    return Letter(
        subject=_("Your %(store)s password was changed", store=Store.load().name),
        paragraphs=[
            _("Your password was changed, and your other devices were signed out."),
            _("If this was not you, choose a new password now."),
        ],
        button=(_("Reset my password"), store_link("/account/forgot-password")),
    )


def email_changed_letter(new_email: str) -> Letter:
    return Letter(
        subject=_("Your %(store)s email address was changed", store=Store.load().name),
        paragraphs=[
            _("Your account now uses %(email)s instead of this address.", email=new_email),
            _("If this was not you, contact us at once."),
        ],
    )


def number_changed_letter(number: str | None) -> Letter:
    news = (
        _("The mobile number %(number)s can now sign in to your account.", number=masked(number))
        if number
        else _("Your mobile number was removed from your account.")
    )
    return _sign_in_letter(news)


def second_step_letter(medium: Medium | None) -> Letter:
    news = {
        Medium.EMAIL: _("Signing in now also needs a code that we email you."),
        Medium.SMS: _("Signing in now also needs a code that we text you."),
        None: _("Signing in no longer needs a second step."),
    }
    return _sign_in_letter(news[medium])


def sign_in_reset_letter() -> Letter:
    return _sign_in_letter(_("We removed your mobile number and second step. Sign in by email."))


def _sign_in_letter(news: str) -> Letter:
    return Letter(
        subject=_("How you sign in to %(store)s has changed", store=Store.load().name),
        paragraphs=[news, _("If you did not ask for this, contact us at once.")],
        button=(_("Check my account"), store_link("/account/security")),
    )
