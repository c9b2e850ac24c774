"""Numbers and prices as people write them: ₦12,500, N12,500.00, NGN 12 500 or 12.500,00."""

import re
from decimal import Decimal
from typing import Literal, NamedTuple

from shop.core.i18n import _
from shop.core.numerals import westernise

DecimalMark = Literal[".", ","]

MAX_LENGTH = 80

# Keyboards without ₦ type N, =N= or #. Excel saves it as ?, or garbles it.
_SIGNS = {
    "NGN": "₦ n ngn naira =n= # â‚¦",
    "GHS": "₵ gh₵ gh¢ ghs ghc cedis",
    "ZAR": "r zar rand",
    "KES": "ksh kshs kes",
    "USD": "$ us$ usd",
    "XOF": "cfa fcfa xof",
    "EUR": "€ eur",
    "GBP": "£ gbp",
    "INR": "₹ inr",
    "": "?",
}
CURRENCY_OF_SIGN = {sign: code for code, signs in _SIGNS.items() for sign in signs.split()}

_SIGN = "|".join(map(re.escape, sorted(CURRENCY_OF_SIGN, key=len, reverse=True)))
_PRICE = re.compile(
    rf"(?P<minus>- ?)?(?:(?P<before>{_SIGN})(?:\.(?= ))? ?)?(?P<number>-?[.,]?\d(?:[\d.,' ]*\d)?)"
    rf"(?:[.,]-|/[=-])? ?(?P<after>{_SIGN})?"
)
_RANGE = re.compile(r"\d\D{0,6}?(?:-|~|\bto\b)\D{0,6}\d")
_PLAIN = re.compile(r"\d{1,30}(?:\.\d\d?)?")
_THREE_DIGITS_AFTER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_UNGROUPED = re.compile(r"(?P<whole>\d*)(?:(?P<mark>[.,])(?P<fraction>\d+))?")
# Groups of two are the Indian way: 1,25,000.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[.,' ])(?:(?:\d{3}(?P=group))*|(?:\d\d,)+)\d{3})"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<fraction>\d+))?"
)
_TYPOGRAPHY = str.maketrans("−–—’－．，０１２３４５６７８９", "---'-.,0123456789", "\u200b\ufeff")


class Price(NamedTuple):
    major: Decimal
    currency: str = ""  # Empty when the text names none.


class AmbiguousNumber(ValueError):
    """Three digits follow the only mark, which could part thousands or decimals."""

    def __init__(self, number: str) -> None:
        whole, fraction = re.split("[.,]", number)
        super().__init__(
            _(
                "This could mean %(large)s or %(small)s. Write the one you mean.",
                large=whole + fraction,
                small=f"{Decimal(f'{whole}.{fraction}').normalize():f}",
            )
        )


def read_price(text: str, decimal_mark: DecimalMark | None = None) -> Price:
    """Raises ValueError, in words for whoever wrote the text.

    No price has three decimals, so 12,500 is in thousands. But programs do write 12.500 for
    twelve and a half, so that is read only for a caller who knows the `decimal_mark`.
    """
    if _PLAIN.fullmatch(text):
        return Price(Decimal(text))
    tidied = _tidy(text)
    found = _PRICE.fullmatch(tidied)
    if not found:
        if _RANGE.search(tidied) and tidied.count("-") < 2:
            raise ValueError(_("This is a range. Give one price."))
        raise ValueError(_not_an_amount())
    currencies = {CURRENCY_OF_SIGN[sign] for sign in found.group("before", "after") if sign}
    if len(currencies) > 1:
        raise ValueError(_not_an_amount())
    number = found["number"]
    if "," in number and _THREE_DIGITS_AFTER_MARK.fullmatch(number.lstrip("-")):
        decimal_mark = "."
    major = read_number(number, decimal_mark)
    return Price(-abs(major) if found["minus"] else major, "".join(currencies))


def read_number(text: str, decimal_mark: DecimalMark | None = None) -> Decimal:
    """The `decimal_mark` settles 1.250 and 1,250. Every other number speaks for itself."""
    tidied = _tidy(text)
    number = tidied.removeprefix("-")
    if not _THREE_DIGITS_AFTER_MARK.fullmatch(number):
        found = _UNGROUPED.fullmatch(number) or _GROUPED.fullmatch(number)
    elif decimal_mark:
        found = (_UNGROUPED if decimal_mark in number else _GROUPED).fullmatch(number)
    else:
        raise AmbiguousNumber(number)
    if not (number and found):
        raise ValueError(_not_an_amount())
    digits = re.sub(r"\D", "", found["whole"]) or "0"
    value = Decimal(f"{digits}.{found['fraction'] or ''}")
    return value if number == tidied else -value


def decimal_mark_of(text: str) -> DecimalMark | None:
    """The decimal mark that a price's spelling proves its writer to use."""
    price = _PRICE.fullmatch(_tidy(text))
    number = price["number"].lstrip("-") if price else ""
    if _THREE_DIGITS_AFTER_MARK.fullmatch(number):
        return "." if "," in number else None
    found = _UNGROUPED.fullmatch(number) or _GROUPED.fullmatch(number)
    marks = found.groupdict() if found else {}
    if marks.get("mark") == "," or marks.get("group") == ".":
        return ","
    return "." if marks.get("mark") == "." or marks.get("group") == "," else None


def _tidy(text: str) -> str:
    tidied = " ".join(westernise(text).translate(_TYPOGRAPHY).lower().split())
    return tidied if len(tidied) <= MAX_LENGTH else ""


def _not_an_amount() -> str:
    return _("Must be an amount, such as 4500 or 4,500.50.")
