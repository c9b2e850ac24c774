"""The store's category that a request, a filter or an alert names."""

import re
from typing import Annotated

from pydantic import Field

from shop.catalog.menu import Branch, category_menu
from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.core.inputs import Blankable, Id, Input, Text
from shop.core.text import words


class InCategory(Input):
    category: Annotated[str, Text(100, required=False)] = Field(
        "", description="A category's slug or name. `phone` also finds Phones, if only one fits."
    )
    category_id: Annotated[Id | None, Blankable] = Field(None, description="Or its id.")

    def chosen_category(self) -> Branch | None:
        if self.category_id:
            field, found = "category_id", category_menu().by_id.get(self.category_id)
        elif self.category:
            field, found = "category", _named(self.category)
        else:
            return None
        if found is None:
            raise Invalid(**{field: _("Choose one of the store's categories.")})
        return found


def _named(text: str) -> Branch | None:
    menu, wanted = category_menu(), _singular(text)
    if text in menu.by_slug:
        return menu.by_slug[text]
    same = [each for each in menu.branches if wanted == _singular(each.name)]
    fitting = same or [each for each in menu.branches if wanted <= _singular(each.name)]
    return fitting[0] if wanted and len(fitting) == 1 else None


def _singular(text: str) -> set[str]:
    return {re.sub("ies$", "y", word).removesuffix("s") for word in words(text)}
