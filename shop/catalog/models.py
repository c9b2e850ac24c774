from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey, Index
from sqlalchemy.engine.default import DefaultExecutionContext
from sqlalchemy.orm import (
    Mapped,
    column_property,
    declared_attr,
    mapped_column,
    relationship,
    validates,
)

from shop.core.columns import Choice, Str
from shop.core.database import Editable, Model
from shop.core.hooks import Hook
from shop.core.i18n import _
from shop.core.text import fold
from shop.inventory.stock import units_held
from shop.media.sizes import THUMBNAIL_WIDTH, sized_url


class ProductStatus(StrEnum):
    ACTIVE = "active"
    INACTIVE = "inactive"
    ARCHIVED = "archived"  # Deleted, as far as anyone but an old order can tell.
    # These two are in none of the store's lists. The feature that makes one looks after it.
    CONSIGNED = "consigned"  # A seller's. It goes in a cart while `consignment_is_open` says so.
    BESPOKE = "bespoke"  # Made for an order that no cart leads to.


STORES_OWN = (ProductStatus.ACTIVE, ProductStatus.INACTIVE)

consignment_is_open: Hook[["Product"], bool] = Hook()
consignment_is_shown: Hook[["Product"], bool] = Hook()


class CatalogLock(Model):
    """One row, for writers to queue on. See `shop.catalog.lock`."""

    __tablename__ = "catalog_lock"


class Category(Editable):
    __tablename__ = "categories"

    parent_id: Mapped[int | None] = mapped_column(ForeignKey("categories.id"), index=True)
    name: Mapped[str] = mapped_column(Str(100))
    slug: Mapped[str] = mapped_column(Str(100), unique=True)
    description: Mapped[str] = mapped_column(default="")
    icon: Mapped[str] = mapped_column(Str(16), default="", server_default="")
    position: Mapped[int] = mapped_column(default=0)

    parent: Mapped["Category | None"] = relationship(remote_side="Category.id")

    @property
    def lineage(self) -> list["Category"]:
        """From the top category down to this one."""
        return [*self.parent.lineage, self] if self.parent else [self]

    @property
    def path(self) -> str:
        return " › ".join(each.name for each in self.lineage)


def _fold_inserted_name(context: DefaultExecutionContext) -> str:
    return fold(context.get_current_parameters()["name"])  # type: ignore[no-untyped-call]


class Product(Editable):
    __tablename__ = "products"
    __table_args__ = (Index(None, "status", "id"), Index(None, "category_id", "status", "id"))

    category_id: Mapped[int | None] = mapped_column(ForeignKey("categories.id"))
    name: Mapped[str] = mapped_column(Str(255))
    # For staff's search, which covers hidden products too. Follows `name`, but for a bulk UPDATE.
    folded_name: Mapped[str] = mapped_column(default=_fold_inserted_name)
    slug: Mapped[str] = mapped_column(Str(100), unique=True)
    description: Mapped[str] = mapped_column(default="")  # Plain text.
    description_html: Mapped[str] = mapped_column(default="")  # Sanitised. Shown when present.
    tags: Mapped[list[str]] = mapped_column(default=list)
    specifications: Mapped[dict[str, str]] = mapped_column(default=dict)
    status: Mapped[ProductStatus] = mapped_column(
        Choice(ProductStatus), default=ProductStatus.ACTIVE
    )
    option_names: Mapped[list[str]] = mapped_column(default=list)
    tax_exempt: Mapped[bool] = mapped_column(default=False)
    import_key: Mapped[str | None] = mapped_column(Str(255), unique=True)  # Its name in a file.
    seller_id: Mapped[int | None]  # None for the store's own.
    rating_count: Mapped[int] = mapped_column(default=0)  # Of published reviews.
    rating_sum: Mapped[int] = mapped_column(default=0)

    category: Mapped[Category | None] = relationship()
    variants: Mapped[list["Variant"]] = relationship(
        primaryjoin="and_(Variant.product_id == Product.id, Variant.archived_at.is_(None))",
        order_by="(Variant.position, Variant.id)",
        viewonly=True,
    )
    images: Mapped[list["ProductImage"]] = relationship(
        order_by="(ProductImage.position, ProductImage.id)", cascade="all, delete-orphan"
    )

    @validates("name")
    def _fold_name(self, _key: str, name: str) -> str:
        self.folded_name = fold(name)
        return name

    @property
    def code(self) -> str:
        return f"PROD-{self.id:03}"

    @property
    def is_active(self) -> bool:
        return self.status is ProductStatus.ACTIVE

    @property
    def for_sale(self) -> bool:
        if self.status is ProductStatus.CONSIGNED:
            return any(consignment_is_open(self))
        return self.status in (ProductStatus.ACTIVE, ProductStatus.BESPOKE)

    @property
    def is_withheld(self) -> bool:
        """A seller's that is out of sight, whose words and photos staff may not have passed."""
        return self.status is ProductStatus.CONSIGNED and not any(consignment_is_shown(self))

    @property
    def shown_name(self) -> str:
        """For someone who has it in their cart, or kept it, from before."""
        return _("Unavailable item") if self.is_withheld else self.name

    @property
    def image_url(self) -> str | None:
        return self.images[0].url if self.images else None

    @property
    def thumbnail_url(self) -> str | None:
        return self.images[0].thumbnail_url if self.images else None


class FormerSlug(Model):
    """An address a product once had, which still leads to it."""

    __tablename__ = "former_slugs"

    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    slug: Mapped[str] = mapped_column(Str(100), unique=True)


class Variant(Editable):
    """One thing that can be bought. A product without options has exactly one."""

    __tablename__ = "variants"
    __table_args__ = (
        CheckConstraint("price >= 0", name="price"),
        CheckConstraint("on_hand >= 0", name="on_hand"),
        Index(None, "price", "product_id"),
        Index(None, "on_hand", "id"),
    )

    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    option_values: Mapped[list[str]] = mapped_column(default=list)  # As `option_names` is ordered.
    title: Mapped[str] = mapped_column(Str(255), default="")  # "Indigo / 6 yards"
    sku: Mapped[str | None] = mapped_column(Str(100), index=True)
    price: Mapped[int]  # Always what is charged.
    compare_at_price: Mapped[int | None]  # The struck-through former price, during a sale.
    cost_price: Mapped[int | None]
    weight_grams: Mapped[int] = mapped_column(default=0)
    track_stock: Mapped[bool] = mapped_column(default=True)
    # Changed only by `shop.inventory.stock`.
    on_hand: Mapped[int] = mapped_column(default=0, index=True)
    position: Mapped[int] = mapped_column(default=0)
    archived_at: Mapped[datetime | None]

    product: Mapped[Product] = relationship()

    @declared_attr
    @classmethod
    def held(cls) -> Mapped[Any]:
        return column_property(units_held(cls.id))

    @property
    def available(self) -> int | None:
        """What can be bought now. None when stock is not tracked."""
        return max(0, self.on_hand - int(self.held)) if self.track_stock else None

    @property
    def for_sale(self) -> bool:
        return self.archived_at is None and self.product.for_sale

    @property
    def full_name(self) -> str:
        name = self.product.shown_name
        return f"{name} ({self.title})" if self.title else name


class ProductImage(Model):
    __tablename__ = "product_images"

    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    url: Mapped[str] = mapped_column(Str(2000))
    alt: Mapped[str] = mapped_column(Str(255), default="")
    position: Mapped[int] = mapped_column(default=0)

    @property
    def thumbnail_url(self) -> str:
        return sized_url(self.url, THUMBNAIL_WIDTH)
