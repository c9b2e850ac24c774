"""Text as the store compares it."""

import re
import unicodedata

from shop.core.numerals import WESTERN_DIGITS

# Letters that Unicode does not treat as a base letter plus an accent. Hausa has the hooked ones.
_PLAIN_LETTERS = str.maketrans("ɓɗƙƴđłøıɛɔ", "bdkydloieo") | WESTERN_DIGITS
_ACCENTS = re.compile("[\u0300-\u036f\u064b-\u065f\ufe00-\ufe0f]")


def fold(text: str) -> str:
    """Without case or accents: Àdìrẹ becomes adire. Marks that are vowels, as in Hindi, stay."""
    decomposed = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", _ACCENTS.sub("", decomposed)).translate(_PLAIN_LETTERS)


def words(text: str) -> list[str]:
    """The folded runs of letters and digits, in any script."""
    folded = re.sub("['’]", "", fold(text))
    return "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in folded).split()


def slugify(text: str, max_length: int = 80) -> str:
    """Empty when the text has no letter or digit."""
    return "-".join(words(text))[:max_length].strip("-")
