from typing import Annotated

from flask import Blueprint
from pydantic import Field

from blueprints.catalog import schemas
from blueprints.catalog.cache import same_for_guests
from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination
from blueprints.core.templating import money
from blueprints.core.visitor import current_customer
from blueprints.reviews.schemas import digest
from shop.catalog import showcase
from shop.catalog.cards import Card, card_of, former_price
from shop.catalog.menu import Branch, category_menu
from shop.catalog.models import Product, Variant
from shop.core.errors import NotFound, ShopError
from shop.core.i18n import _
from shop.core.inputs import Id, Input, Whole
from shop.core.store import Store
from shop.core.text import slugify
from shop.media.sizes import srcset
from shop.reviews.reading import first_opinions
from shop.search.browse import browse, products_by_category, suggest
from shop.search.filters import SearchText, ShopFilters
from shop.shoppers.favorites import favorites_among

RELATED_IN_DETAIL = 4

bp = Blueprint("catalog_api", __name__, url_prefix="/api")


class RelatedQuery(Input):
    category_id: Id | None = None
    product_id: Id | None = Field(None, description="The product in view, which is left out.")
    limit: Annotated[int, Whole(1, 100)] = 10


class CategoryQuery(Input):
    parent_id: Id | None = Field(None, description="Only the categories directly under this one.")


class SuggestionQuery(Input):
    q: SearchText = ""


@bp.get("/products")
@same_for_guests
@operation("Products retrieved successfully", invalid={"*": "Failed to fetch products"})
def list_products(query: ShopFilters) -> schemas.ShopProductPage:
    """Search, filter and sort the products that are for sale."""
    results = browse(query)
    counts = results.facets.by_category
    lowest, highest = results.facets.price_range or (None, None)
    return schemas.ShopProductPage(
        products=_summaries(list(results.page.items)),
        pagination=Pagination.of(results.page),
        filters=schemas.ShopFacets(
            categories=[
                schemas.ShopCategoryCount.model_validate(vars(each) | {"count": counts[each.id]})
                for each in category_menu().branches
                if each.id in counts
            ],
            price_range=schemas.ShopPriceRange(min=lowest, max=highest),
        ),
        corrected_search=results.corrected,
    )


@bp.get("/products/related")
@same_for_guests
@operation(
    "Related products retrieved successfully", invalid={"*": "Failed to fetch related products"}
)
def list_related_products(query: RelatedQuery) -> schemas.ShopProducts:
    """The newest products of a category, or those that go with a product."""
    if query.product_id and not query.category_id:
        cards = showcase.related_to(showcase.product_with_id(query.product_id), query.limit)
    else:
        # One spare, in case the product in view is among them.
        filters = ShopFilters.model_construct(
            category_id=query.category_id, per_page=query.limit + 1
        )
        cards = [card for card in browse(filters).page.items if card.id != query.product_id]
    return schemas.ShopProducts(products=_summaries(cards[: query.limit]))


@bp.get("/products/<id_or_slug>")
@same_for_guests
@operation("Product retrieved successfully")
def get_product(id_or_slug: str) -> schemas.ShopProductReply:
    """One product, by its id, its slug or a slug it once had."""
    try:
        product = showcase.product_named(id_or_slug)
    except showcase.ProductMissing:
        if slugify(id_or_slug, len(id_or_slug)) != id_or_slug.lower().replace("_", "-"):
            problem = {"id": _("Give a product's id or slug.")}
            raise ShopError("invalid_id", _("Failed to fetch product"), fields=problem) from None
        raise
    return schemas.ShopProductReply(product=_in_full(product))


@bp.get("/categories")
@same_for_guests
@operation("Categories retrieved successfully")
def list_categories(query: CategoryQuery) -> schemas.ShopCategories:
    """Every category, each one before those under it."""
    wanted = [b for b in category_menu().branches if query.parent_id in (None, b.parent_id)]
    return schemas.ShopCategories(categories=_categories(wanted))


@bp.get("/categories/<id:category_id>")
@same_for_guests
@operation("Category retrieved")
def get_category(category_id: int) -> schemas.ShopCategoryInFull:
    """One category, with those above it and those directly under it."""
    branch = category_menu().by_id.get(category_id)
    if branch is None:
        raise NotFound("category_not_found", _("Category not found"))
    itself, *children = _categories([branch, *branch.children])
    return schemas.ShopCategoryInFull.of(itself, category_path=branch.lineage, children=children)


@bp.get("/search/suggestions")
@same_for_guests
@operation("Suggestions retrieved successfully")
def list_suggestions(query: SuggestionQuery) -> schemas.ShopSuggestions:
    """Up to six products for what has been typed so far."""
    return schemas.ShopSuggestions(
        suggestions=[
            schemas.ShopSuggestion.of(card, price_text=money(card.price))
            for card in suggest(query.q)
        ]
    )


def _categories(branches: list[Branch]) -> list[schemas.ShopCategory]:
    counts = products_by_category()
    return [
        schemas.ShopCategory.of(each, depth=len(each.lineage), product_count=counts.get(each.id, 0))
        for each in branches
    ]


def _summaries(cards: list[Card]) -> list[schemas.ShopProductSummary]:
    # No route here asks for `customer`, which would refuse a dead token: browsing must go on.
    kept = favorites_among(current_customer(), [card.id for card in cards])
    return [schemas.ShopProductSummary.of(card, is_favorite=card.id in kept) for card in cards]


def _in_full(product: Product) -> schemas.ShopProduct:
    card = card_of(product)
    summary, *related = _summaries([card, *showcase.related_to(product, RELATED_IN_DETAIL)])
    return schemas.ShopProduct.of(
        summary,
        sku=product.variants[0].sku if card.variant_count == 1 else None,
        description_html=product.description_html,
        is_active=product.is_active,
        currency=Store.load().currency,
        category_path=card.branch.lineage if card.branch else [],
        images=[schemas.ShopImage.of(each, srcset=srcset(each.url)) for each in product.images],
        option_names=product.option_names,
        variants=[_variant(product, each) for each in product.variants],
        related_products=related,
        reviews=digest(first_opinions(product, current_customer())),
    )


def _variant(product: Product, variant: Variant) -> schemas.ShopVariant:
    return schemas.ShopVariant(
        id=variant.id,
        title=variant.title,
        options=dict(zip(product.option_names, variant.option_values, strict=False)),
        sku=variant.sku,
        price=variant.price,
        compare_at_price=former_price(variant),
        in_stock=variant.available != 0,
        quantity=variant.available,
    )
