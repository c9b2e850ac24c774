from enum import StrEnum, auto
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.staff.models import Staff


class ImportStatus(StrEnum):
    CHECKING = auto()
    READY = auto()  # The preview is there, and nothing has changed yet.
    IMPORTING = auto()
    DONE = auto()
    FAILED = auto()


class ImportRun(Editable):
    """One file, from its upload to its result."""

    __tablename__ = "imports"

    staff_id: Mapped[int | None] = mapped_column(ForeignKey("staff.id"), index=True)
    filename: Mapped[str] = mapped_column(Str(255))
    folder: Mapped[str] = mapped_column(Str(64))  # See `files`.
    status: Mapped[ImportStatus] = mapped_column(Choice(ImportStatus))
    percent: Mapped[int] = mapped_column(default=0)
    problem: Mapped[str] = mapped_column(default="")  # Why it failed.
    options: Mapped[dict[str, Any]]
    layout: Mapped[dict[str, Any]] = mapped_column(default=dict)
    report: Mapped[dict[str, Any]] = mapped_column(default=dict)

    staff: Mapped[Staff | None] = relationship()

    @property
    def is_busy(self) -> bool:
        return self.status in (ImportStatus.CHECKING, ImportStatus.IMPORTING)


class FileKind(StrEnum):
    UPLOAD = auto()
    REJECTED = auto()


class FilePiece(Model):
    """Part of an import's file. The parts are in the order of their ids."""

    __tablename__ = "import_file_pieces"
    __table_args__ = (Index(None, "import_id", "kind", "id"),)

    import_id: Mapped[int] = mapped_column(ForeignKey("imports.id"))
    kind: Mapped[FileKind] = mapped_column(Choice(FileKind))
    size: Mapped[int]  # In bytes, before packing.
    content: Mapped[str]  # Compressed, and then Base64, which backups can carry.


class PictureState(StrEnum):
    WAITING = auto()
    STORED = auto()
    FAILED = auto()


class LinkedPicture(Model):
    """A picture that a file linked to. Kept, so that importing again does not add it again."""

    __tablename__ = "linked_pictures"
    __table_args__ = (UniqueConstraint("digest", "product_id"), Index(None, "state", "id"))

    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    import_id: Mapped[int] = mapped_column(ForeignKey("imports.id"), index=True)
    row_number: Mapped[int]
    link: Mapped[str]
    digest: Mapped[str] = mapped_column(Str(64))  # Of the link, which is too long to index.
    alt: Mapped[str] = mapped_column(Str(255))
    state: Mapped[PictureState] = mapped_column(Choice(PictureState))
    stored_url: Mapped[str] = mapped_column(default="")
    problem: Mapped[str] = mapped_column(default="")
