"""The catalogue's own check reads the source. This one reads the pages that it makes."""

from gettext import NullTranslations

from flask import request

from shop.core.i18n import LANGUAGES
from shop.core.store import Store
from tests.support.whole_site import crawl, furnish


class Lacking(NullTranslations):
    """Asked for whatever the Arabic catalogue does not have."""

    def __init__(self):
        super().__init__()
        self.texts = {}

    def gettext(self, text):
        self.texts[text] = request.path
        return text

    def ngettext(self, singular, plural, count):
        return self.gettext(singular)


def test_no_page_for_a_shopper_or_seller_falls_back_on_english(gateway, monkeypatch):
    visitors, lacking = furnish(gateway), Lacking()
    Store.change(language="ar")
    monkeypatch.setattr(LANGUAGES["ar"].texts, "_fallback", lacking)
    # What a merchant wrote is looked up too, and is rightly not found.
    monkeypatch.setattr("shop.orders.models.translate_stored", str)
    for client, starts in visitors:
        for_shoppers = [each for each in starts if not each.startswith(("/admin", "/api"))]
        crawl(client, for_shoppers)
    assert lacking.texts == {}
