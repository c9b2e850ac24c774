"""Amounts are integers of minor units (kobo). No sum is done in floats."""

import re
from collections.abc import Sequence
from decimal import Decimal

from babel import Locale
from babel.numbers import format_decimal, get_minus_sign_symbol

from shop.core.i18n import ENGLISH, current_language

MINOR_PER_MAJOR = 100  # Paystack counts every currency so, even the CFA franc.
# Fourteen digits: every amount survives a JSON reader that uses doubles.
MAX_AMOUNT = 10**14 - 1
SYMBOLS = {"NGN": "₦", "GHS": "GH₵", "ZAR": "R", "KES": "KSh ", "USD": "$", "XOF": "CFA "}


def to_major(amount: int) -> Decimal:
    return Decimal(amount).scaleb(-2)


def json_amount(amount: int) -> int | float:
    """Major units for JSON. The float only writes the digits, which MAX_AMOUNT keeps exact."""
    return float(to_major(amount)) if amount % MINOR_PER_MAJOR else amount // MINOR_PER_MAJOR


def format_money(amount: int, currency: str) -> str:
    """₦4,500, or ₦4,500.50 when there are kobo."""
    symbol, language = SYMBOLS.get(currency, currency + " "), current_language()
    if language is not ENGLISH:
        return _local_money(amount, symbol.strip(), language.locale)
    major, minor = divmod(abs(amount), MINOR_PER_MAJOR)
    sign = "−" if amount < 0 else ""
    fraction = f".{minor:02}" if minor else ""
    return f"{sign}{symbol}{major:,}{fraction}"


def _local_money(amount: int, symbol: str, locale: Locale) -> str:
    """The language's own marks and order, with the sign that the store's buyers know."""
    digits = "#,##0.00" if amount % MINOR_PER_MAJOR else "#,##0"
    sign = get_minus_sign_symbol(locale) if amount < 0 else ""
    number = sign + format_decimal(to_major(abs(amount)), digits, locale=locale)
    if len(symbol) > 1 and locale.text_direction == "rtl":
        symbol += "\N{LEFT-TO-RIGHT MARK}"  # Or GH₵ would show as ₵GH.
    layout = locale.currency_formats["standard"].pattern.partition(";")[0]
    return re.sub("[#0,.]+", number, layout).replace("¤", symbol)


def portion(amount: int, numerator: int, denominator: int) -> int:
    """amount * numerator / denominator, rounded half up."""
    return (2 * amount * numerator + denominator) // (2 * denominator)


def share(total: int, weights: Sequence[int]) -> list[int]:
    """Share a total by weight so that the parts add up. Spare kobo go to the largest remainders."""
    whole = sum(weights)
    if not whole:
        if total:
            raise ValueError("There is nothing to share the total over")
        return [0] * len(weights)
    parts = [total * weight // whole for weight in weights]
    by_remainder = sorted(range(len(weights)), key=lambda i: -(total * weights[i] % whole))
    for index in by_remainder[: total - sum(parts)]:
        parts[index] += 1
    return parts
