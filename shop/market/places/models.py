from sqlalchemy import Double, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core.columns import Str
from shop.core.database import Editable


class Location(Editable):
    """A country, a state or city in it, or a district of that."""

    __tablename__ = "locations"

    parent_id: Mapped[int | None] = mapped_column(ForeignKey("locations.id"), index=True)
    name: Mapped[str] = mapped_column(Str(100))
    postal_code: Mapped[str] = mapped_column(Str(20), default="")
    latitude: Mapped[float | None] = mapped_column(Double)
    longitude: Mapped[float | None] = mapped_column(Double)
    is_active: Mapped[bool] = mapped_column(default=True)  # Otherwise it is no longer offered.

    parent: Mapped["Location | None"] = relationship(remote_side="Location.id")
