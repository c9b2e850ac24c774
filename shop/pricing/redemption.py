"""Whether a coupon may be used, and the count of its uses.

Whoever claims a use first locks the coupon's row, after the variants', and only then counts.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, func, or_, select, update

from shop.catalog.models import Product
from shop.core import clock
from shop.core.database import db, locked, rows_changed
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.money import format_money
from shop.core.store import Store, today
from shop.pricing.models import Coupon, CouponUse


@dataclass(frozen=True)
class Buyer:
    """A per-customer limit counts the account's uses and the email's together."""

    customer_id: int | None = None
    email: str = ""


class CouponRefused(ShopError):
    def __init__(self, reason: str) -> None:
        super().__init__("coupon_refused", _("Coupon cannot be used"), fields={"code": reason})


def find_coupon(code: str) -> Coupon:
    coupon = db.session.scalar(select(Coupon).filter_by(code=code.upper(), is_active=True))
    if coupon is None:
        raise CouponRefused(_("We have no coupon with that code."))
    return coupon


def covers(coupon: Coupon, product: Product) -> bool:
    """A category's coupon also covers the categories below it."""
    if product.seller_id and not coupon.covers_sellers:
        return False
    if not coupon.category_ids:
        return True
    lineage = product.category.lineage if product.category else []
    return any(category.id in coupon.category_ids for category in lineage)


def check_terms(coupon: Coupon, subtotal: int, products: Collection[Product]) -> None:
    if coupon.starts_on and today() < coupon.starts_on:
        raise CouponRefused(_("This coupon has not started yet."))
    if coupon.ends_on and today() > coupon.ends_on:
        raise CouponRefused(_("This coupon has ended."))
    if subtotal < coupon.minimum:
        minimum = format_money(coupon.minimum, Store.load().currency)
        raise CouponRefused(_("This coupon is for orders of %(amount)s or more.", amount=minimum))
    if not any(covers(coupon, product) for product in products):
        raise CouponRefused(_("This coupon does not cover anything in your cart."))


def check_limits(coupon: Coupon, buyer: Buyer, *, apart_from: Collection[int] = ()) -> None:
    """`apart_from` names the buyer's own unpaid orders, whose claims a new order replaces."""
    uses = select(func.count()).where(CouponUse.coupon_id == coupon.id, counting_now())
    uses = uses.where(CouponUse.order_id.not_in(apart_from))
    if coupon.max_uses and db.session.execute(uses).scalar_one() >= coupon.max_uses:
        raise CouponRefused(_("This coupon has been used up."))
    if coupon.max_uses_per_customer:
        theirs = CouponUse.email == buyer.email
        if buyer.customer_id:
            theirs |= CouponUse.customer_id == buyer.customer_id
        if db.session.execute(uses.where(theirs)).scalar_one() >= coupon.max_uses_per_customer:
            raise CouponRefused(_("You have already used this coupon."))


def counting_now() -> ColumnElement[bool]:
    return or_(CouponUse.expires_at.is_(None), CouponUse.expires_at > clock.now())


def hold(code: str, order_id: int, buyer: Buyer, until: datetime) -> None:
    use = db.session.scalar(select(CouponUse).filter_by(order_id=order_id))
    its_own = Coupon.id == use.coupon_id if use else Coupon.code == code
    coupon = db.session.scalar(locked(select(Coupon).where(its_own)))
    if coupon is None:
        raise CouponRefused(_("We have no coupon with that code."))
    check_limits(coupon, buyer, apart_from=[order_id])
    use = use or CouponUse(
        coupon_id=coupon.id, order_id=order_id, customer_id=buyer.customer_id, email=buyer.email
    )
    use.expires_at = until
    db.session.add(use)


def confirm(order_id: int) -> bool:
    """Count the order's use for good. False if it came so late that it goes over a limit.

    The buyer has paid the discounted price by then, so the use is counted either way.
    """
    use = db.session.scalar(select(CouponUse).filter_by(order_id=order_id))
    if use is None:
        return True
    coupon = db.session.scalars(locked(select(Coupon).filter_by(id=use.coupon_id))).one()
    was_held = use.expires_at is None or use.expires_at > clock.now()
    use.expires_at = None
    try:
        check_limits(coupon, Buyer(use.customer_id, use.email), apart_from=[order_id])
    except CouponRefused:
        return was_held
    return True


def release(order_id: int) -> None:
    """Stop counting the use. The row stays, in case the order is paid after all."""
    rows_changed(update(CouponUse).filter_by(order_id=order_id).values(expires_at=clock.now()))
