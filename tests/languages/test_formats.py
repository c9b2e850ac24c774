from datetime import UTC, datetime

import pytest
from flask import render_template_string
from pydantic import TypeAdapter

from shop.cart.editing import CouponEntry, Quantity
from shop.core.dates import format_moment
from shop.core.i18n import _, _l, ngettext, speaking
from shop.core.inputs import Amount, Phone
from shop.core.money import format_money
from shop.core.text import fold
from shop.shipping import places


def test_speaking_nests_and_ends():
    label = _l("Cart")
    with speaking("ar"):
        with speaking(None):
            assert str(label) == "Cart"
        assert str(label) == "السلة"
    assert _("Cart") == "Cart"


def test_money_dates_plurals_and_countries():
    with speaking("ar"):
        assert format_money(450_050, "NGN") == "\u200f4,500.50\xa0₦"
        assert format_moment(datetime(2026, 2, 3, 23, 30, tzinfo=UTC)) == "4 فبراير 2026، 12:30 ص"
        days = [ngettext("%(num)d day", "%(num)d days", n) for n in (1, 2, 3, 11, 100)]
        assert days == ["يوم واحد", "يومان", "3 أيام", "11 يومًا", "100 يوم"]
        assert places.local_name("Nigeria") == "نيجيريا"
    assert places.find_country("مصر").name == "Egypt"


def test_a_date_on_a_page_holds_together_after_a_latin_word():
    line, when = "ORD-1 · {{ when | day }}", datetime(2026, 2, 4, 12, tzinfo=UTC)
    assert render_template_string(line, when=when) == "ORD-1 · 4 Feb 2026"
    with speaking("ar"):
        assert render_template_string(line, when=when) == "ORD-1 · \u200f4 فبراير 2026"


def test_a_value_keeps_its_direction_and_is_still_escaped():
    with speaking("ar"):
        hello = '{{ _("Hello %(name)s,", name=name) }}'
        assert "\u2068&lt;b&gt; 1 2\u2069" in render_template_string(hello, name="<b> 1 2")
        assert "\u2068" not in _("Order %(number)s", number="ORD-001001")


@pytest.mark.parametrize(
    ("kind", "typed", "read"),
    [
        (Amount, "١٢٬٥٠٠٫٥٠", 1_250_050),
        (Amount, "۱۲،۵۰۰", 1_250_000),
        (Amount, "\u2068\u200f4,500\xa0₦\u2069", 450_000),
        (Quantity, "\u200f١٢", 12),
        (Phone, "\u202a٠٨٠٣ ۱۲۳ ٤٥٦٧\u202c", "0803 123 4567"),
        (CouponEntry, {"code": "EID٢٥"}, CouponEntry(code="EID25")),
    ],
)
def test_arabic_and_persian_digits_are_read(kind, typed, read):
    assert TypeAdapter(kind).validate_python(typed) == read


def test_a_search_takes_any_digits():
    assert fold("iPhone ١٣") == "iphone 13"
