"""What every change to a product goes through: the lock before, the listing and audit after."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import select

from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.models import STORES_OWN, Product
from shop.core import clock
from shop.core.database import db
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.money import format_money
from shop.core.store import Store
from shop.inventory.stock import lock_stock
from shop.staff.audit import audit
from shop.staff.models import Staff


def find_product(product_id: int) -> Product:
    """A product as staff see it: on sale or hidden, but not deleted."""
    query = select(Product).where(Product.status.in_(STORES_OWN))
    if product := db.session.scalar(query.filter_by(id=product_id)):
        return product
    raise NotFound("product_not_found", _("Product not found"))


@contextmanager
def editing(staff: Staff | None, product_id: int) -> Iterator[Product]:
    """The product, which nobody else can change or sell until the transaction ends."""
    lock_catalog()
    product = find_product(product_id)
    lock_stock([variant.id for variant in product.variants])
    _read_afresh(product)
    before = _snapshot(product)
    yield product
    _read_afresh(product)
    if (after := _snapshot(product)) != before:
        product.updated_at = clock.now()
        audit(staff, "product.updated", product.id, product.name, before=before, after=after)
    db.session.flush()
    refresh_listings([product.id])


def record_creation(staff: Staff | None, product: Product) -> None:
    _read_afresh(product)
    filled = {name: value for name, value in _snapshot(product).items() if value}
    audit(staff, "product.created", product.id, product.name, after=filled)
    refresh_listings([product.id])


def _read_afresh(product: Product) -> None:
    """Stock is changed in SQL, behind the loaded variants' backs."""
    db.session.flush()
    for variant in product.variants:
        db.session.expire(variant)
    db.session.expire(product)


def _snapshot(product: Product) -> dict[str, object]:
    """The product in the audit log's terms."""
    facts: dict[str, object] = {
        "name": product.name,
        "description": product.description,
        "description_html": product.description_html,
        "category": product.category.path if product.category else None,
        "status": product.status,
        "tags": product.tags,
        "specifications": product.specifications,
        "tax_exempt": product.tax_exempt,
        "options": product.option_names,
        "variants": [variant.title for variant in product.variants if variant.title],
        "images": [f"{image.url} {image.alt}".strip() for image in product.images],
    }
    for variant in product.variants:
        own = {
            "price": _amount(variant.price),
            "compare_at_price": _amount(variant.compare_at_price),
            "cost_price": _amount(variant.cost_price),
            "sku": variant.sku,
            "weight_grams": variant.weight_grams,
            "track_stock": variant.track_stock,
            "quantity": variant.on_hand,
        }
        suffix = f" ({variant.title})" if variant.title else ""
        facts |= {name + suffix: value for name, value in own.items()}
    return facts


def _amount(amount: int | None) -> str | None:
    return None if amount is None else format_money(amount, Store.load().currency)
