"""Mobile numbers, in one spelling: E.164.

`phonenumbers` is imported on first use, so that a store that sends no texts does not carry it.
"""

import re
import unicodedata
from contextlib import suppress
from typing import Annotated

from pydantic import AfterValidator, Field

from shop.core.countries import country_code
from shop.core.i18n import _
from shop.core.inputs import Text
from shop.core.runtime import config
from shop.core.store import Store


def normalise(typed: str) -> str:
    """0803 123 4567 is +2348031234567 in a Nigerian store. Any script's digits will do."""
    import phonenumbers
    from phonenumbers import PhoneNumberFormat, PhoneNumberType

    # A number copied from a phone's contacts comes wrapped in invisible direction marks.
    text = "".join(each for each in typed if unicodedata.category(each) != "Cf")
    if re.fullmatch(r"[\d +().\u2010-\u2015-]+", text):  # The library would read letters as keys.
        with suppress(phonenumbers.NumberParseException):
            number = phonenumbers.parse(text, home_country())
            mobile = (PhoneNumberType.MOBILE, PhoneNumberType.FIXED_LINE_OR_MOBILE)
            if phonenumbers.number_type(number) in mobile:
                return phonenumbers.format_number(number, PhoneNumberFormat.E164)
    raise ValueError(_("Enter a mobile number, such as %(example)s.", example=_example()))


MobileNumber = Annotated[
    str, Text(40), AfterValidator(normalise), Field(examples=["+2348031234567"])
]


def home_country() -> str:
    return country_code(Store.load().country)


def allowed_countries() -> list[str]:
    return config.sms_countries or [home_country()]


def is_allowed(number: str) -> bool:
    import phonenumbers

    return phonenumbers.region_code_for_number(phonenumbers.parse(number)) in allowed_countries()


def masked(number: str) -> str:
    return f"•••• {number[-4:]}"


def _example() -> str:
    import phonenumbers

    number = phonenumbers.example_number_for_type(
        home_country(), phonenumbers.PhoneNumberType.MOBILE
    )
    national = phonenumbers.PhoneNumberFormat.NATIONAL
    return phonenumbers.format_number(number, national) if number else "+234 802 123 4567"
