"""The check that `make lint` runs on the catalogues."""

import ast

import pytest
from babel.messages import Catalog

from translations.catalogues import faults
from translations.sources import marked_in, texts_to_translate

DAYS = ("%(num)d day in %(place)s", "%(num)d days in %(place)s")


@pytest.mark.parametrize(
    ("english", "translated", "flags", "fault"),
    [
        ("Hi %(name)s", "", (), "missing"),
        ("Hi %(name)s", "أهلًا %(name)s", ("fuzzy",), "fuzzy"),
        ("Hi %(name)s", "أهلًا", (), "placeholders differ"),
        ("Hi %(name)s", "أهلًا %(name)d", (), "placeholders differ"),
        ("%(n)s%% off", "خصم %(n)s%", (), "placeholders differ"),
        ("Hi", '<b>"أهلًا"', (), "markup differs"),
        (DAYS, ("%(place)s",) * 2, (), "missing"),
        (DAYS, ("%(num)d",) * 6, (), "placeholders differ"),
        (DAYS, ("%(place)s",) * 3 + ("%(num)d %(place)s",) * 3, (), None),
    ],
)
def test_faults(english, translated, flags, fault):
    catalogue = Catalog("ar")
    catalogue.add(english, translated, flags=flags)
    assert [found for _message, found in faults(catalogue)] == ([fault] if fault else [])


def test_what_is_worded_for_staff_is_left_out():
    code = """
@speaking(STAFF_LANGUAGE)
def tell():
    _("staff")
    note(lambda: _("both"))
    with speaking(order.buyer_language):
        ngettext("one", "many", 2)
"""
    assert list(marked_in(ast.parse(code))) == ["both", ("one", "many")]


def test_every_kind_of_text_is_found():
    found = {text for text, _file in texts_to_translate()}
    operations, lazy = {"Countries retrieved", "Token is required", "Invalid quantity"}, "Postcode"
    assert found >= {*operations, lazy, "Skip to content", ("%(num)d day", "%(num)d days")}
    assert "Warn me when stock falls to" not in found
