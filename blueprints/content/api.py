from flask import Blueprint

from blueprints.content.schemas import ContentPageOut, PageListOut, StoreOut
from blueprints.core.operations import operation
from shop.content.formatting import to_html
from shop.content.pages import published_page, published_pages
from shop.core.store import Store

bp = Blueprint("content_api", __name__, url_prefix="/api")


@bp.get("/store")
@operation("Store fetched successfully")
def get_store() -> StoreOut:
    """The store's name, look, currency and contact details."""
    return StoreOut.of(Store.load())


@bp.get("/pages")
@operation("Pages fetched successfully")
def list_pages() -> PageListOut:
    """Every published page, such as About and Returns. There are at most 20."""
    return PageListOut.model_validate({"pages": published_pages()})


@bp.get("/pages/<slug>")
@operation("Page fetched successfully")
def get_page(slug: str) -> ContentPageOut:
    """A published page, as plain text and as HTML."""
    page = published_page(slug)
    return ContentPageOut.of(page, html=str(to_html(page.body)))
