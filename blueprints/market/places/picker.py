"""The field for choosing a location: `location_id = LocationField(_l("Where"))`."""

from typing import Any

from wtforms import SelectChoice, SelectField

from shop.core.i18n import _l
from shop.market.places.atlas import Level, atlas

INDENT = "\N{EM SPACE}"


class LocationField(SelectField):
    """One list, so that it needs no script. A hidden place stays for whoever already has it."""

    def __init__(self, label: str, blank: str = _l("Choose a place"), **options: Any) -> None:
        super().__init__(label, validate_choice=False, **options)
        self.blank = blank

    def process(self, *args: Any, **kwargs: Any) -> None:
        super().process(*args, **kwargs)
        shown = [each for each in atlas().places if each.is_offered or str(each.id) == self.data]
        self.choices = [SelectChoice("", self.blank)] + [
            SelectChoice(str(each.id), INDENT * (each.level is Level.DISTRICT) + each.label)
            for each in shown
        ]

    @property
    def has_places(self) -> bool:
        return len(self.choices) > 1
