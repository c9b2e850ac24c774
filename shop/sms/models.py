from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from shop.core.columns import Str
from shop.core.database import Model


class SentText(Model):
    """What the limits count. Keyed hashes stand for the number and the IP address."""

    __tablename__ = "sent_texts"
    __table_args__ = (Index(None, "created_at"),)

    number_hash: Mapped[str] = mapped_column(Str(64), index=True)
    ip_hash: Mapped[str] = mapped_column(Str(64), index=True)


class SmsLock(Model):
    """One row, on which requests for a text take turns."""

    __tablename__ = "sms_lock"
