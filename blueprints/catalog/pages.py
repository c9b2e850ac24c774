from collections.abc import Mapping

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from blueprints.catalog.cache import same_for_guests
from blueprints.catalog.whatsapp import chat_link, share_link
from shop.catalog import showcase
from shop.catalog.cards import card_of, former_price, percent_off, product_path
from shop.catalog.menu import Branch, category_menu
from shop.core.i18n import _l
from shop.core.inputs import InvalidInput
from shop.media.sizes import sized_url, srcset
from shop.pricing.tax import TaxSettings
from shop.search.browse import browse
from shop.search.filters import ShopFilters, SortBy, SortOrder
from shop.shipping.estimate import delivery_estimate

PER_PAGE = 24
RELATED_SHOWN = 4
SORTS = {
    (SortBy.RELEVANCE, SortOrder.DESC): _l("Best match"),
    (SortBy.CREATED_AT, SortOrder.DESC): _l("Newest"),
    (SortBy.PRICE, SortOrder.ASC): _l("Lowest price"),
    (SortBy.PRICE, SortOrder.DESC): _l("Highest price"),
    (SortBy.RATING, SortOrder.DESC): _l("Best rated"),
    (SortBy.NAME, SortOrder.ASC): _l("A to Z"),
}

bp = Blueprint("catalog", __name__)
for _helper in (category_menu, chat_link, share_link, sized_url, srcset, former_price, percent_off):
    bp.add_app_template_global(_helper)


@bp.get("/")
@same_for_guests
def home() -> str:
    return render_template(
        "catalog/home.html", window=showcase.shop_window(), delivery=delivery_estimate()
    )


@bp.get("/products")
@bp.get("/search", endpoint="search")
@same_for_guests
def products() -> ResponseReturnValue:
    return _listing(None)


@bp.get("/categories/<slug>")
@same_for_guests
def category(slug: str) -> ResponseReturnValue:
    return _listing(category_menu().by_slug.get(slug) or abort(404))


@bp.get("/products/<slug>")
@same_for_guests
def product(slug: str) -> ResponseReturnValue:
    try:
        found = showcase.product_at(slug)
    except showcase.ProductMissing:
        if path := next(filter(None, showcase.shown_elsewhere(slug)), None):
            return redirect(path)
        raise
    asked_for = request.args.get("variant", type=int)
    if found.slug != slug:
        query = f"?variant={asked_for}" if asked_for else ""
        return redirect(product_path(found.slug) + query, 301)
    return render_template(
        "catalog/product.html",
        product=found,
        card=card_of(found),
        chosen=min(
            found.variants, key=lambda each: (each.id != asked_for, each.available == 0, each.price)
        ),
        related=showcase.related_to(found, RELATED_SHOWN),
        delivery=delivery_estimate(),
        tax=TaxSettings.load(),
    )


def _listing(branch: Branch | None) -> ResponseReturnValue:
    filters, errors = _read_filters(branch)
    page = render_template(
        "catalog/listing.html",
        branch=branch,
        within=category_menu().by_id.get(filters.category_id),
        filters=filters,
        errors=errors,
        results=browse(filters),
        sorts=SORTS,
    )
    return page, 400 if errors else 200


def _read_filters(branch: Branch | None) -> tuple[ShopFilters, Mapping[str, str]]:
    """The filters that make sense, and what is wrong with the others."""
    typed = {name: text for name, text in request.args.items() if text.strip()}
    given: dict[str, object] = {"search": typed.get("q", ""), **typed, "per_page": PER_PAGE}
    if branch:
        given["category_id"] = branch.id
    try:
        return ShopFilters.parse(given), {}
    except InvalidInput as error:
        usable = {name: value for name, value in given.items() if name not in error.fields}
        return ShopFilters.parse(usable), error.fields
