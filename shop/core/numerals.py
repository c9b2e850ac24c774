"""Numbers as Arabic and Persian keyboards type them."""

WESTERN_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹", "0123456789" * 2)

# What is copied from right-to-left text comes wrapped in these, unseen.
_DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_WESTERN = WESTERN_DIGITS | str.maketrans("٫٬،٪", ".,,%", _DIRECTION_MARKS)


def westernise(text: str) -> str:
    """The same text with Western digits and separators."""
    return text if text.isascii() else text.translate(_WESTERN)
