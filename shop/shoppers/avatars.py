"""A customer's photo. Its files go when it is replaced or removed."""

import re

from sqlalchemy import exists, or_, select

from shop.accounts.customers import lock, require_active
from shop.accounts.models import Customer
from shop.catalog.models import ProductImage
from shop.core.database import atomic, db, end_reading
from shop.core.hooks import Hook
from shop.core.outbox import enqueue, job
from shop.core.store import Store
from shop.media import storage
from shop.media.images import store_image
from shop.media.sizes import THUMBNAIL_WIDTH, WIDTHS, sized_url
from shop.orders.models import OrderLine

# Whether a higher layer still needs the picture at this address.
picture_is_needed: Hook[[str], bool] = Hook()


def set_avatar(customer: Customer, photo: bytes) -> None:
    end_reading()
    _point_avatar_at(customer, sized_url(store_image(photo).url, THUMBNAIL_WIDTH))


def remove_avatar(customer: Customer) -> None:
    _point_avatar_at(customer, "")


@atomic
def _point_avatar_at(customer: Customer, url: str) -> None:
    lock(customer)
    if url:
        require_active(customer)  # The account may have been closed while the photo was read.
    if customer.avatar_url not in ("", url):
        enqueue(delete_avatar, {"url": customer.avatar_url})
    customer.avatar_url = url


@job("avatars.delete")
def delete_avatar(url: str) -> None:
    """The same picture is stored once, so its files stay if anything else shows it."""
    if not re.fullmatch(r"/media/[0-9a-f]{32}-\d+\.webp", url):
        return
    sizes = [sized_url(url, width) for width in WIDTHS]
    columns = (Customer.avatar_url, ProductImage.url, OrderLine.image_url)
    is_shown = select(or_(*(exists().where(column.in_(sizes)) for column in columns)))
    is_needed = db.session.scalar(is_shown) or any(picture_is_needed(url))
    if Store.load().logo_url not in sizes and not is_needed:
        for size in sizes:
            storage.delete(size.removeprefix("/media/"))
