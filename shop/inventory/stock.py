"""Every change to stock, and every hold on it.

Whoever changes either first locks the variants' rows, in id order, and only then counts.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    ColumnElement,
    SQLColumnExpression,
    bindparam,
    column,
    delete,
    func,
    select,
    table,
    type_coerce,
    update,
)

from shop.core import clock
from shop.core.columns import Moment
from shop.core.database import db, locked, rows_changed
from shop.core.errors import Invalid, ShopError
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.store import Section
from shop.inventory.models import Reason, StockHold, StockMovement
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.staff.models import Staff
from shop.webhooks.events import Event, publish

MAX_STOCK = 1_000_000_000

# Variant id to number of units.
Quantities = Mapping[int, int]

# The catalogue is built on this module, so its tables are named here rather than imported.
_variants = table(
    "variants",
    column("id", BigInteger),
    column("product_id", BigInteger),
    column("title"),
    column("sku"),
    column("on_hand", BigInteger),
    column("track_stock", Boolean),
)
_products = table("products", column("id", BigInteger), column("name"), column("seller_id"))


class StockSettings(Section):
    section = "stock"

    low_stock_threshold: int = 3


class OutOfStock(ShopError):
    def __init__(self, detail: str | None = None) -> None:
        detail = detail or _("There is not enough of this in stock.")
        super().__init__("insufficient_stock", _("Insufficient stock"), detail=detail)


def units_held(
    variant_id: SQLColumnExpression[int], apart_from: Collection[int] = ()
) -> ColumnElement[int]:
    """SQL for the units in holds that are live at the moment the statement runs."""
    now = bindparam("hold_clock", callable_=clock.now, type_=Moment, unique=True)
    held = select(func.coalesce(func.sum(StockHold.quantity), 0))
    held = held.where(StockHold.variant_id == variant_id, StockHold.expires_at > now)
    if apart_from:
        held = held.where(StockHold.order_id.not_in(apart_from))
    return type_coerce(held.correlate_except(StockHold).scalar_subquery(), BigInteger)


def held_by(order_ids: Collection[int]) -> Counter[int]:
    """The units of each variant in these orders' live holds."""
    held: Counter[int] = Counter()
    if order_ids:
        theirs = select(StockHold).where(StockHold.order_id.in_(order_ids))
        for each in db.session.scalars(theirs.where(StockHold.expires_at > clock.now())):
            held[each.variant_id] += each.quantity
    return held


def lock_stock(variant_ids: Collection[int]) -> dict[int, int]:
    """Lock the variants, and give what is on hand of those whose stock is tracked."""
    query: Any = select(_variants.c.id, _variants.c.on_hand, _variants.c.track_stock)
    query = query.where(_variants.c.id.in_(variant_ids)).order_by(_variants.c.id)
    return {row.id: row.on_hand for row in db.session.execute(locked(query)) if row.track_stock}


def hold(order_id: int, quantities: Quantities, until: datetime) -> None:
    """Keep the units for the order, in place of any hold it had. All or nothing."""
    on_hand = lock_stock(quantities)
    release(order_id)
    _require_unheld(on_hand, quantities)
    db.session.add_all(
        StockHold(order_id=order_id, variant_id=each, quantity=quantities[each], expires_at=until)
        for each in on_hand
    )


def release(order_id: int) -> None:
    rows_changed(delete(StockHold).where(StockHold.order_id == order_id))


def sell(order_id: int, quantities: Quantities, *, ahead_of: Collection[int] = ()) -> None:
    """Take the units from stock, or raise OutOfStock having changed nothing.

    An order whose hold has run out gets only what nobody else is holding. The holds of the
    orders it goes `ahead_of` do not count, and are the caller's to release.
    """
    on_hand = lock_stock(quantities)
    kept = held_by([order_id]).keys()
    _require_unheld({each: on_hand[each] for each in on_hand.keys() - kept}, quantities, ahead_of)
    if any(on_hand[each] < quantities[each] for each in on_hand):
        raise OutOfStock  # Staff counted fewer on the shelf than were being held.
    release(order_id)
    for variant_id, before in on_hand.items():
        _move(variant_id, -quantities[variant_id], Reason.SALE, order_id=order_id)
        _warn_if_low(variant_id, before, before - quantities[variant_id])


def put_back(
    order_id: int,
    quantities: Quantities,
    reason: Reason,
    staff: Staff | None,
    written_off: Quantities | None = None,
) -> None:
    """Return sold units to stock: never more than the order still has out and not written off."""
    lock_stock(quantities)
    moved = select(StockMovement.variant_id, func.sum(StockMovement.change))
    moved = moved.filter_by(order_id=order_id).group_by(StockMovement.variant_id)
    for variant_id, change in db.session.execute(moved).all():
        out = -int(change) - (written_off or {}).get(variant_id, 0)
        if (units := min(quantities.get(variant_id, 0), out)) > 0:
            _move(variant_id, units, reason, order_id=order_id, staff=staff)


def adjust(
    variant_id: int, change: int, reason: Reason, *, note: str = "", staff: Staff | None = None
) -> None:
    """Add or remove units, whatever has been sold in the meantime."""
    before = _lock_one(variant_id)
    if not 0 <= before + change <= MAX_STOCK:
        problem = _(
            "There are %(now)d in stock, so that would make %(after)d.",
            now=before,
            after=before + change,
        )
        raise Invalid(quantity=problem)
    if change:
        _move(variant_id, change, reason, note=note, staff=staff)


def set_on_hand(
    variant_id: int, units: int, reason: Reason, *, note: str = "", staff: Staff | None = None
) -> None:
    adjust(variant_id, units - _lock_one(variant_id), reason, note=note, staff=staff)


def _lock_one(variant_id: int) -> int:
    query = select(_variants.c.on_hand).where(_variants.c.id == variant_id)
    return int(db.session.execute(locked(query)).scalar_one())


def _require_unheld(
    on_hand: Quantities, wanted: Quantities, apart_from: Collection[int] = ()
) -> None:
    if not on_hand:
        return
    held = select(_variants.c.id, units_held(_variants.c.id, apart_from))
    held = held.where(_variants.c.id.in_(on_hand))
    if any(on_hand[each] - units < wanted[each] for each, units in db.session.execute(held).all()):
        raise OutOfStock


def _move(
    variant_id: int,
    change: int,
    reason: Reason,
    *,
    note: str = "",
    order_id: int | None = None,
    staff: Staff | None = None,
) -> None:
    variant = update(_variants).where(_variants.c.id == variant_id)
    rows_changed(variant.values(on_hand=_variants.c.on_hand + change))
    movement = StockMovement(
        variant_id=variant_id,
        change=change,
        reason=reason,
        note=note,
        order_id=order_id,
        staff_id=staff.id if staff else None,
    )
    db.session.add(movement)
    publish(
        Event.STOCK_CHANGED, lambda: _describe(variant_id) | {"change": change, "reason": reason}
    )


def _describe(variant_id: int) -> dict[str, Any]:
    columns = (_variants.c.product_id, _variants.c.sku, _variants.c.on_hand)
    row = db.session.execute(select(*columns).where(_variants.c.id == variant_id)).one()
    return {"variant_id": variant_id, **row._mapping}


@speaking(STAFF_LANGUAGE)
def _warn_if_low(variant_id: int, before: int, after: int) -> None:
    if after and not after <= StockSettings.load().low_stock_threshold < before:
        return
    product_id, name, title, seller_id = db.session.execute(
        select(_products.c.id, _products.c.name, _variants.c.title, _products.c.seller_id)
        .join_from(_variants, _products, _products.c.id == _variants.c.product_id)
        .where(_variants.c.id == variant_id)
    ).one()
    if seller_id:
        return  # It is not for staff to restock.
    name = f"{name} ({title})" if title else name
    if after:
        message = _("%(name)s is running low: %(n)d left", name=name, n=after)
    else:
        message = _("%(name)s has sold out", name=name)
    notify_staff(Topic.LOW_STOCK, message, product_id=product_id, variant_id=variant_id)
    publish(Event.STOCK_LOW, lambda: _describe(variant_id))
