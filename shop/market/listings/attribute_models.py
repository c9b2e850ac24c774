from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.core.i18n import _

DECIMAL_PLACES = 3
LONGEST_ANSWER = 100
LEAST_WITH_COMMAS = 10_000  # So that a year has none.

Answer = bool | int | float | str


class AttributeKind(StrEnum):
    NUMBER = "number"
    CHOICE = "choice"
    TEXT = "text"
    BOOLEAN = "boolean"


class Attribute(Editable):
    """Something asked of the listings in a category and in those under it, such as a car's year."""

    __tablename__ = "listing_attributes"

    # None once its category is deleted. Listings keep their answers, and staff can place it again.
    category_id: Mapped[int | None] = mapped_column(
        ForeignKey("categories.id", ondelete="SET NULL"), index=True
    )
    key: Mapped[str] = mapped_column(Str(40), index=True)
    label: Mapped[str] = mapped_column(Str(60))
    kind: Mapped[AttributeKind] = mapped_column(Choice(AttributeKind))
    choices: Mapped[list[str]] = mapped_column(default=list)
    unit: Mapped[str] = mapped_column(Str(20), default="")
    minimum: Mapped[int | None]
    maximum: Mapped[int | None]
    required: Mapped[bool] = mapped_column(default=False)
    position: Mapped[int] = mapped_column(default=0)

    @property
    def is_in_words(self) -> bool:
        return self.kind in (AttributeKind.CHOICE, AttributeKind.TEXT)

    @property
    def place(self) -> tuple[int, int]:
        return self.position, self.id


class AttributeValue(Model):
    """A listing's answer, in columns that every database filters alike."""

    __tablename__ = "listing_attribute_values"
    __table_args__ = (UniqueConstraint("listing_id", "attribute_id"),)

    listing_id: Mapped[int] = mapped_column(ForeignKey("seller_listings.id"))
    attribute_id: Mapped[int] = mapped_column(
        ForeignKey("listing_attributes.id", ondelete="CASCADE"), index=True
    )
    text: Mapped[str] = mapped_column(Str(LONGEST_ANSWER))  # "2015", "Toyota" or "true".
    folded_text: Mapped[str]
    thousandths: Mapped[int | None]  # Of a number.

    attribute: Mapped[Attribute] = relationship(lazy="joined", innerjoin=True)

    @property
    def answer(self) -> Answer:
        if self.attribute.kind is AttributeKind.NUMBER:
            return float(self.text) if "." in self.text else int(self.text)
        return self.text == "true" if self.attribute.kind is AttributeKind.BOOLEAN else self.text

    @property
    def display(self) -> str:
        if self.attribute.kind is AttributeKind.BOOLEAN:
            return _("Yes") if self.answer else _("No")
        if self.attribute.kind is not AttributeKind.NUMBER:
            return self.text
        number = Decimal(self.text)
        digits = f"{number:,}" if abs(number) >= LEAST_WITH_COMMAS else self.text
        return f"{digits} {self.attribute.unit}".strip()
