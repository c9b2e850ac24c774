"""Who an order goes to, and where."""

from typing import Annotated

from sqlalchemy.orm import Mapped, mapped_column

from shop.core.columns import Str
from shop.core.inputs import Email, Input, Name, Phone, Text
from shop.shipping.places import local_name


class Address(Input):
    first_name: Name
    last_name: Name
    email: Email
    phone: Phone
    address: Annotated[str, Text(255)]
    city: Name
    state: Name
    postal_code: Annotated[str, Text(20, required=False, code=True)] = ""
    country: Name


class AddressColumns:
    first_name: Mapped[str] = mapped_column(Str(100))
    last_name: Mapped[str] = mapped_column(Str(100))
    email: Mapped[str] = mapped_column(Str(254))
    phone: Mapped[str] = mapped_column(Str(32))
    address: Mapped[str] = mapped_column(Str(255))
    city: Mapped[str] = mapped_column(Str(100))
    state: Mapped[str] = mapped_column(Str(100))
    postal_code: Mapped[str] = mapped_column(Str(20), default="")
    country: Mapped[str] = mapped_column(Str(100))

    @property
    def full_name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def address_lines(self) -> list[str]:
        town = ", ".join(filter(None, (self.city, f"{self.state} {self.postal_code}".strip())))
        return [line for line in (self.address, town, local_name(self.country)) if line]

    def as_address(self) -> Address:
        return Address.model_construct(
            **{name: getattr(self, name) for name in Address.model_fields}
        )
