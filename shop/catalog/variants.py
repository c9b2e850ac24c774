"""A product's variants. One set of rules serves a single change and a whole new list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from shop.catalog.editing import editing
from shop.catalog.inputs import MAX_VARIANTS, NewVariant, VariantChanges
from shop.catalog.models import STORES_OWN, Product, Variant
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.errors import Conflict, Invalid, NotFound, ShopError
from shop.core.i18n import _
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.staff.models import Staff

_COLUMNS = ("price", "compare_at_price", "cost_price", "weight_grams", "track_stock")


@dataclass(frozen=True)
class Wanted:
    """A variant the product is to have: one it has already, or a new one."""

    variant: Variant | None
    values: Mapping[str, Any]
    prefix: str = ""  # Of its fields' names in a refusal, such as `variants.2.`.

    def outcome(self, name: str) -> Any:
        return self.values.get(name, getattr(self.variant, name, None))

    def changes(self, name: str) -> bool:
        return bool(self.outcome(name) != getattr(self.variant, name, None))

    @property
    def new_quantity(self) -> int | None:
        """None when the quantity was left as it had been read."""
        quantity: int | None = self.values.get("quantity")
        untouched = self.variant and quantity == self.values.get("previous_quantity")
        return None if untouched else quantity


class StockMoved(Conflict):
    """A quantity was typed over a figure that is no longer true."""

    def __init__(self, on_hand: Mapping[str, int]) -> None:
        self.on_hand = on_hand  # By the name of the field.
        fields = {
            name: _(
                "Stock changed to %(n)d after you opened this. Check your figure and save again.",
                n=units,
            )
            for name, units in on_hand.items()
        }
        super().__init__("stock_changed", _("Stock has changed"), fields=fields)


def find_variant(product: Product, variant_id: int) -> Variant:
    for variant in product.variants:
        if variant.id == variant_id:
            return variant
    raise NotFound("variant_not_found", _("Variant not found"))


@atomic
def add_variant(staff: Staff | None, product_id: int, new: NewVariant) -> Variant:
    with editing(staff, product_id) as product:
        if not product.option_names:
            raise Invalid(option_values=_("Give the product its option_names and variants first."))
        if len(product.variants) >= MAX_VARIANTS:
            raise Invalid(variants=_("A product can have at most %(n)d variants.", n=MAX_VARIANTS))
        wanted = [*(Wanted(each, {}) for each in product.variants), Wanted(None, dict(new))]
        check_variants(product, wanted)
        return save_variants(staff, product, wanted)[-1]


@atomic
def change_variant(
    staff: Staff | None, product_id: int, variant_id: int, changes: VariantChanges
) -> Variant:
    with editing(staff, product_id) as product:
        variant = find_variant(product, variant_id)
        wanted = [
            Wanted(each, changes.given() if each is variant else {}) for each in product.variants
        ]
        check_variants(product, wanted)
        save_variants(staff, product, wanted)
        return variant


@atomic
def archive_variant(staff: Staff | None, product_id: int, variant_id: int) -> None:
    with editing(staff, product_id) as product:
        variant = find_variant(product, variant_id)
        if len(product.variants) == 1:
            raise Conflict("last_variant", _("A product needs at least one variant"))
        _archive(variant)


def check_variants(product: Product, wanted: Sequence[Wanted]) -> None:
    """Refuse, naming every field at fault, unless these can be the product's variants."""
    problems = _option_problems(product.option_names, wanted) | _price_problems(wanted)
    if problems:
        raise Invalid(**problems)
    if repeated := _repeated_skus(product, wanted):
        fields = dict.fromkeys(repeated, _("SKU already exists"))
        raise ShopError("sku_exists", _("SKU already exists"), fields=fields)
    moved = {
        f"{each.prefix}quantity": each.variant.on_hand
        for each in wanted
        if each.variant
        and each.new_quantity not in (None, each.variant.on_hand)
        and each.values.get("previous_quantity") not in (None, each.variant.on_hand)
    }
    if moved:
        raise StockMoved(moved)


def save_variants(staff: Staff | None, product: Product, wanted: Sequence[Wanted]) -> list[Variant]:
    """Make these, once checked, the product's variants, and archive any others."""
    for variant in set(product.variants) - {each.variant for each in wanted}:
        _archive(variant)
    saved = [_fill(product, each, position) for position, each in enumerate(wanted)]
    db.session.add_all(saved)
    db.session.flush()
    for each, variant in zip(wanted, saved, strict=True):
        if each.new_quantity not in (None, variant.on_hand):
            # Whoever gives a new quantity wants it counted, unless they say otherwise.
            variant.track_stock = each.values.get("track_stock", True)
            reason = Reason.COUNTED if each.variant else Reason.OPENING
            stock.set_on_hand(variant.id, each.values["quantity"], reason, staff=staff)
            db.session.expire(variant, ["on_hand"])
    return saved


def _fill(product: Product, wanted: Wanted, position: int) -> Variant:
    variant = wanted.variant or Variant(product_id=product.id)
    variant.position = position
    for name in wanted.values.keys() & _COLUMNS:
        setattr(variant, name, wanted.values[name])
    if "sku" in wanted.values:
        variant.sku = wanted.values["sku"] or None
    if wanted.changes("option_values"):
        variant.option_values = wanted.values["option_values"]
        variant.title = " / ".join(variant.option_values)[:255]
    if variant.compare_at_price is not None and variant.compare_at_price <= variant.price:
        variant.compare_at_price = None  # The price is back up, so the sale is over.
    return variant


def _archive(variant: Variant) -> None:
    variant.archived_at = clock.now()
    variant.sku = None  # Order lines have their own copy.


def _option_problems(option_names: Sequence[str], wanted: Sequence[Wanted]) -> dict[str, str]:
    problems = {}
    seen = set()
    for each in wanted:
        values = each.outcome("option_values") or []
        combination = tuple(value.casefold() for value in values)
        if len(values) != len(option_names):
            problem = _("Give one value for each of the product's options.")
            problems[f"{each.prefix}option_values"] = problem
        elif combination in seen:
            problems[f"{each.prefix}option_values"] = _("Another variant has the same options.")
        seen.add(combination)
    return problems


def _price_problems(wanted: Sequence[Wanted]) -> dict[str, str]:
    problems = {}
    for each in wanted:
        price, former = each.outcome("price"), each.outcome("compare_at_price")
        if price is None:
            problems[f"{each.prefix}price"] = _("This is required.")
        elif former and former <= price and each.changes("compare_at_price"):
            problems[f"{each.prefix}compare_at_price"] = _("Must be more than the price.")
    return problems


def _repeated_skus(product: Product, wanted: Sequence[Wanted]) -> list[str]:
    """Only a SKU that changes is checked: an imported file may have repeated one."""
    changed = [each for each in wanted if each.values.get("sku") and each.changes("sku")]
    if not changed:
        return []
    holders = select(Variant.sku).where(
        Variant.sku.in_([each.values["sku"] for each in changed]),
        Variant.archived_at.is_(None),
        Variant.product_id != product.id,
        Variant.product.has(Product.status.in_(STORES_OWN)),
    )
    taken = set(db.session.scalars(holders))
    taken.update(each.outcome("sku") for each in wanted if not each.changes("sku"))
    repeated = []
    for each in changed:
        if each.values["sku"] in taken:
            repeated.append(f"{each.prefix}sku")
        taken.add(each.values["sku"])
    return repeated
