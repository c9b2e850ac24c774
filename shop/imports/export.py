"""The catalogue as a sheet that imports back unchanged: a row for each variant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from enum import StrEnum, auto
from typing import IO, Any

from sqlalchemy import func, select

from shop.catalog.inputs import MAX_OPTIONS
from shop.catalog.models import STORES_OWN, Category, Product, ProductImage, ProductStatus, Variant
from shop.core.database import atomic, db
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.inputs import Input
from shop.core.money import to_major
from shop.core.spreadsheets import csv_chunks, inert_text
from shop.imports.models import LinkedPicture, PictureState
from shop.imports.pictures import full_link
from shop.imports.text import join_list
from shop.staff.audit import audit
from shop.staff.models import Staff

PRODUCTS_AT_A_TIME = 500
LONGEST_WORKBOOK_CELL = 32_767

# Never translated: the importer knows an export by them.
_OFFER_HEADERS = ("SKU", "Price", "Compare-at price", "Cost price", "Stock", "Weight (g)")
_OPTION_HEADERS = tuple(
    f"Option {number} {part}" for number in range(1, MAX_OPTIONS + 1) for part in ("name", "value")
)
_PRODUCT_HEADERS = (
    *("Status", "Category", "Tags", "Charge tax", "Description", "Description (HTML)"),
    *("Specifications", "Images", "Image descriptions"),
)
HEADERS = ("Handle", "Name", *_OFFER_HEADERS, *_OPTION_HEADERS, *_PRODUCT_HEADERS)


class ExportFormat(StrEnum):
    CSV = auto()
    XLSX = auto()


class ExportChoice(Input):
    format: ExportFormat = ExportFormat.CSV


def exported_count() -> int:
    query = select(func.count()).where(Product.status.in_(STORES_OWN))
    return db.session.execute(query).scalar_one()


def export_catalogue(staff: Staff | None, kind: ExportFormat, file: IO[bytes]) -> None:
    if kind is ExportFormat.XLSX:
        _write_workbook(file)
    else:
        file.writelines(chunk.encode() for chunk in csv_chunks(_rows()))
    _record(staff, kind)


@atomic
def _record(staff: Staff | None, kind: ExportFormat) -> None:
    audit(staff, "product.exported", None, _("All products"), after={"format": kind})


def _write_workbook(file: IO[bytes]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Products")
        sheet.freeze_panes(1, 0)
        sheet.set_row(0, None, workbook.add_format({"bold": True}))
        sheet.set_column(0, len(HEADERS) - 1, 16)
        sheet.set_column(0, 1, 32)
        sheet.set_column(2, 2, 16, workbook.add_format({"num_format": "@"}))  # SKUs are text.
        for number, row in enumerate(_rows()):
            for column, cell in enumerate(row):
                if not isinstance(cell, str):
                    sheet.write_number(number, column, cell)
                elif len(cell) >= LONGEST_WORKBOOK_CELL:
                    problem = _(
                        "%(name)s has a text too long for Excel. Export as CSV.", name=row[0]
                    )
                    raise ShopError("too_long_for_workbook", problem)
                elif cell:
                    # A text cell is never run, but the importer would take this for the guard.
                    sheet.write_string(number, column, inert_text(cell) if cell[0] == "'" else cell)


def _rows() -> Iterator[Sequence[object]]:
    yield HEADERS
    categories = list(db.session.scalars(select(Category)))
    paths = {each.id: join_list((c.name for c in each.lineage), " > ") for each in categories}
    for products in _product_batches():
        ids = [product.id for product in products]
        variants, pictures = _variants(ids), _pictures(ids)
        for product in products:
            shared = _product_cells(
                product, paths.get(product.category_id, ""), pictures[product.id]
            )
            for variant in variants[product.id]:
                pairs = zip(product.option_names, variant.option_values, strict=False)
                options = [text for pair in pairs for text in pair]
                options += [""] * (len(_OPTION_HEADERS) - len(options))
                yield [product.slug, product.name, *_offer_cells(variant), *options, *shared]
                shared = [""] * len(shared)


def _product_batches() -> Iterator[Sequence[Any]]:
    query: Any = select(Product.__table__).where(Product.status.in_(STORES_OWN))
    query, last = query.order_by(Product.id).limit(PRODUCTS_AT_A_TIME), 0
    while products := db.session.execute(query.where(Product.id > last)).all():
        yield products
        last = products[-1].id


def _variants(product_ids: Sequence[int]) -> dict[int, list[Any]]:
    query: Any = select(Variant.__table__).where(Variant.product_id.in_(product_ids))
    query = query.where(Variant.archived_at.is_(None)).order_by(Variant.position, Variant.id)
    found = defaultdict(list)
    for variant in db.session.execute(query):
        found[variant.product_id].append(variant)
    return found


def _pictures(product_ids: Sequence[int]) -> dict[int, list[tuple[str, str]]]:
    """Links and descriptions, with those that are still to be downloaded."""
    shown = select(ProductImage.product_id, ProductImage.url, ProductImage.alt)
    shown = shown.where(ProductImage.product_id.in_(product_ids))
    waiting = select(LinkedPicture.product_id, LinkedPicture.link, LinkedPicture.alt)
    waiting = waiting.where(LinkedPicture.product_id.in_(product_ids))
    found = defaultdict(list)
    for query in (
        shown.order_by(ProductImage.position, ProductImage.id),
        waiting.filter_by(state=PictureState.WAITING).order_by(LinkedPicture.id),
    ):
        for product_id, url, alt in db.session.execute(query):
            found[product_id].append((full_link(url), alt))
    return found


def _product_cells(product: Any, category: str, pictures: list[tuple[str, str]]) -> list[str]:
    specifications = (join_list(pair, ": ") for pair in product.specifications.items())
    alts = [alt for _link, alt in pictures]
    return [
        "active" if product.status is ProductStatus.ACTIVE else "draft",
        category,
        join_list(product.tags, ", "),
        "no" if product.tax_exempt else "yes",
        "" if product.description_html else product.description,
        product.description_html,
        "\n".join(specifications),
        "\n".join(link for link, _alt in pictures),
        join_list(alts, " | ") if any(alts) else "",
    ]


def _offer_cells(variant: Any) -> list[object]:
    on_sale = (variant.compare_at_price or 0) > variant.price
    return [
        variant.sku or "",
        _amount(variant.price),
        _amount(variant.compare_at_price if on_sale else None),
        _amount(variant.cost_price),
        variant.on_hand if variant.track_stock else "",
        variant.weight_grams,
    ]


def _amount(amount: int | None) -> Decimal | str:
    return "" if amount is None else to_major(amount)
