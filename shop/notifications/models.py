from enum import StrEnum
from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from shop.core.columns import Choice
from shop.core.database import Model


class Topic(StrEnum):
    ORDER_CREATED = "order_created"
    PAYMENT_RECEIVED = "payment_received"
    PAYMENT_NEEDS_ATTENTION = "payment_needs_attention"
    DISPUTE_OPENED = "dispute_opened"
    REFUND_NEEDS_ATTENTION = "refund_needs_attention"
    ORDER_CANCELLED = "order_cancelled"
    RETURN_REQUESTED = "return_requested"
    LOW_STOCK = "low_stock"
    REVIEW_POSTED = "review_posted"
    SELLER_APPLIED = "seller_applied"
    LISTING_SUBMITTED = "listing_submitted"
    REPORT_FILED = "report_filed"
    JOBS_FAILING = "jobs_failing"
    SMS_LIMIT_REACHED = "sms_limit_reached"


class Notification(Model):
    """Something staff should know. `data` has the ids of what it is about."""

    __tablename__ = "notifications"

    type: Mapped[Topic] = mapped_column(Choice(Topic))
    message: Mapped[str]
    data: Mapped[dict[str, Any]]
