"""What the store needs to know of the sellers whose goods it takes orders for."""

from shop.catalog.models import Product
from shop.core.hooks import Hook
from shop.core.store import Store
from shop.pricing.redemption import Buyer

name_of: Hook[[int], str] = Hook()
page_of: Hook[[Product], str] = Hook()
is_the_seller: Hook[[Buyer, int], bool] = Hook()


def sender_name(seller_id: int | None) -> str:
    return "".join(name_of(seller_id)) if seller_id else Store.load().name


def consigned_path(product: Product) -> str:
    return "".join(page_of(product))


def is_own_goods(buyer: Buyer, product: Product) -> bool:
    return product.seller_id is not None and any(is_the_seller(buyer, product.seller_id))
