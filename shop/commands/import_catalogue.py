import json
import sys
from dataclasses import asdict
from pathlib import Path

import click

from shop.core.money import format_money, to_major
from shop.core.store import Store
from shop.imports.drafts import Note
from shop.imports.fields import Field
from shop.imports.importer import Progress, import_sheet
from shop.imports.options import ImportOptions
from shop.imports.reports import Layout, Report
from shop.imports.runs import find_import, import_now, rejected_file
from shop.imports.sheets import open_sheet

# Fields under the names that the API gives them.
ALIASES = {"quantity": Field.STOCK, "image_url": Field.IMAGES, "title": Field.NAME}


def _read_mapping(_context: object, _option: object, pairs: tuple[str, ...]) -> dict[str, Field]:
    mapping = {}
    for pair in pairs:
        header, _equals, name = pair.rpartition("=")
        name = name.strip().lower().replace("-", "_").replace(" ", "_")
        if not header.strip() or name not in (*Field, *ALIASES):
            raise click.BadParameter(
                f"Write HEADER=FIELD, where FIELD is one of: {', '.join(Field)}."
            )
        mapping[header] = ALIASES.get(name) or Field(name)
    return mapping


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--no-images", is_flag=True, help="Leave out the picture links.")
@click.option(
    "--map",
    "mapping",
    multiple=True,
    metavar="HEADER=FIELD",
    callback=_read_mapping,
    help=f"Say what a column holds. Fields: {', '.join(Field)}.",
)
@click.option("--sheet", default="", help="Which sheet of a workbook to read.")
@click.option("--encoding", default="", help="A text file's encoding, such as cp1250.")
@click.option("--decimal-mark", type=click.Choice([".", ","]), help="Settles a price like 12.500.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
def command(file: Path, dry_run: bool, no_images: bool, as_json: bool, **choices: object) -> None:
    """Add and update products from a Shopify or WooCommerce export, or any spreadsheet."""
    options = ImportOptions.parse(choices | {"images": not no_images})
    import_id = None
    if dry_run:
        with open_sheet(file, options) as sheet:
            layout, report = Layout.of(sheet), import_sheet(sheet, None, _progress("Checking"))
    else:
        import_id, layout, report = import_now(file, options, _progress("Importing"))
    if as_json:
        click.echo(json.dumps(_as_json(layout, report) | {"dry_run": dry_run}))
    else:
        _describe(layout, report, import_id)


def _progress(label: str) -> Progress:
    """One line that a terminal rewrites, or for a log, a line at each tenth."""
    tenths = {0}

    def show(percent: int) -> None:
        if sys.stderr.isatty():
            bar = f"\r{label} [{'#' * (percent // 4):-<25}] {percent}%"
            click.echo(bar, nl=percent == 100, err=True)
        elif percent // 10 not in tenths:
            tenths.add(percent // 10)
            click.echo(f"{label}: {percent}%", err=True)

    return show


def _as_json(layout: Layout, report: Report) -> dict[str, object]:
    return report.model_dump(exclude={"examples", "notes"}) | {
        "price_sum": float(to_major(report.price_sum)),
        "format": layout.format,
        "columns": {column.header: column.field for column in layout.columns},
        "notes": [asdict(note) for note in report.notes],
    }


def _describe(layout: Layout, report: Report, import_id: int | None) -> None:
    used = [
        f"{each.header} = {each.field}" for each in layout.columns if each.field != Field.IGNORE
    ]
    click.echo(f"{layout.format.label}. Columns: {', '.join(used)}.")
    if unused := [c.header for c in layout.columns if c.field is Field.IGNORE and c.examples]:
        click.echo(f"Left out (see --map): {', '.join(unused)}.")
    shown = report.shortened().notes
    for note in shown:
        click.echo(_line(note))
    if len(shown) < len(report.notes):
        click.echo(f"And {len(report.notes) - len(shown):,} more, which --json lists.")
    total = format_money(report.price_sum, Store.load().currency)
    click.echo(
        f"Products: {report.products:,}. Variants: {report.variants:,}. Sum of prices: {total}.\n"
        f"Created: {report.created:,}. Updated: {report.updated:,} "
        f"({report.unchanged:,} already up to date). Rejected rows: {report.rejected:,}. "
        f"Skipped rows: {report.skipped:,}. Warnings: {report.warnings:,}."
    )
    if import_id is None:
        click.echo("This was a dry run. Nothing has changed.")
        return
    if report.rejected:
        click.echo(f"Rejected rows are in {rejected_file(find_import(import_id))}")
    if report.pictures:
        click.echo(
            f"Pictures to download: {report.pictures:,}. `oja serve` or `oja worker` fetches them; "
            f"see /admin/products/import/{import_id}."
        )


def _line(note: Note) -> str:
    place = [f"row {note.row}" if note.row else "", f"column {note.column}" if note.column else ""]
    where = ", ".join(filter(None, [*place, note.product]))
    label = note.kind.capitalize()
    return f"{label} ({where}): {note.message}" if where else f"{label}: {note.message}"
