from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import JSON, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.pricing.totals import Discount


class CouponKind(StrEnum):
    PERCENT = "percent"
    AMOUNT = "amount"
    FREE_DELIVERY = "free_delivery"


class Coupon(Editable):
    __tablename__ = "coupons"

    code: Mapped[str] = mapped_column(Str(40), unique=True)  # Always in upper case.
    kind: Mapped[CouponKind] = mapped_column(Choice(CouponKind))
    value: Mapped[int] = mapped_column(default=0)  # Minor units, or hundredths of a percent.
    minimum: Mapped[int] = mapped_column(default=0)  # Of the whole cart, before the discount.
    starts_on: Mapped[date | None]  # Both days count in full, in the store's time zone.
    ends_on: Mapped[date | None]
    max_uses: Mapped[int | None]
    max_uses_per_customer: Mapped[int | None]
    category_ids: Mapped[list[int]] = mapped_column(JSON, default=list)  # Empty for everything.
    covers_sellers: Mapped[bool] = mapped_column(default=False, server_default="0")
    is_active: Mapped[bool] = mapped_column(default=True)

    @property
    def discount(self) -> Discount:
        match self.kind:
            case CouponKind.PERCENT:
                return Discount(rate=self.value)
            case CouponKind.AMOUNT:
                return Discount(amount=self.value)
            case CouponKind.FREE_DELIVERY:
                return Discount(free_delivery=True)


class CouponUse(Model):
    """An order's claim on a coupon. It counts until `expires_at`, or for good without one."""

    __tablename__ = "coupon_uses"
    __table_args__ = (Index(None, "coupon_id", "email"),)

    coupon_id: Mapped[int] = mapped_column(ForeignKey("coupons.id"))
    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), unique=True)
    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"), index=True)
    email: Mapped[str] = mapped_column(Str(254))
    expires_at: Mapped[datetime | None]
