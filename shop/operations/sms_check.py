"""The doctor's look at text messages. It asks the provider about the account, and sends none."""

from shop.core.runtime import config
from shop.operations.findings import Finding, Verdict, fail, ok, warn
from shop.sms import providers
from shop.sms.limits import sent_today
from shop.sms.numbers import allowed_countries


def check_sms() -> Finding:
    if not config.sms_provider:
        return ok("There is no SMS_PROVIDER, so phone sign-in is off.")
    if config.sms_provider == "folder":
        return warn("Texts go to a folder, not to phones.", "Set SMS_PROVIDER to termii or twilio.")
    if missing := providers.PROVIDERS[config.sms_provider].missing_settings():
        return fail("Settings are missing, so phone sign-in is off.", f"Set {', '.join(missing)}.")
    if unknown := _unknown_countries():
        remedy = "Give SMS_COUNTRIES two-letter codes, such as NG,GB."
        return fail(f"No phone numbers belong to {', '.join(unknown)}.", remedy)
    try:
        account = _termii() if config.sms_provider == "termii" else _twilio()
    except providers.ProviderFault as fault:
        return fail(str(fault), f"Check the {config.sms_provider.upper()}_ settings.")
    if account.verdict is not Verdict.OK:
        return account
    sent, countries = sent_today(), ", ".join(allowed_countries())
    if sent >= config.sms_per_day:
        return warn(f"All of today's {sent} texts are used.", "Raise SMS_PER_DAY, or wait.")
    return ok(f"{account.fact} {sent} of {config.sms_per_day} sent today. Allowed: {countries}.")


def _unknown_countries() -> list[str]:
    from phonenumbers import SUPPORTED_REGIONS

    return [code for code in allowed_countries() if code not in SUPPORTED_REGIONS]


def _termii() -> Finding:
    wallet = providers.termii_balance()
    if wallet.get("balance") == 0:
        return fail("Termii's wallet is empty.", "Top it up.")
    return ok(f"Termii's key works, and its balance is {wallet.get('balance')}.")


def _twilio() -> Finding:
    account = providers.twilio_account()
    if account.get("status") != "active":
        return fail(f"The Twilio account is {account.get('status')}.", "See Twilio's console.")
    if account.get("type") == "Trial":
        return warn("A trial account texts only numbers verified with Twilio.", "Upgrade it.")
    return ok("Twilio's token works.")
