"""The files behind listings' photos. One that nothing shows any more is deleted."""

import hmac
from collections.abc import Iterable, Sequence
from datetime import timedelta

from shop.catalog.models import Product, ProductImage
from shop.core.database import atomic, end_reading
from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.core.tokens import keyed_digest
from shop.media import storage
from shop.media.images import store_image
from shop.shoppers.avatars import delete_avatar

MAX_PHOTOS = 10
SMALLEST_PHOTO = (400, 300)
KEPT_UNUSED = timedelta(days=2)  # A form that is still open may be holding it.


def store_photo(content: bytes) -> str:
    """Its address. This is slow: call it outside any transaction."""
    end_reading()
    url = store_image(content, at_least=SMALLEST_PHOTO).url
    discard_later([url])
    return url


def ticket_for(url: str) -> str:
    """What a form holds in place of a photo, so that an error does not lose the upload."""
    return f"{keyed_digest(f'listing photo {url}')} {url}"


def photo_for(ticket: str) -> str | None:
    """None if the ticket is not one of ours, or its files have since been deleted."""
    url = ticket.partition(" ")[2]
    if not hmac.compare_digest(ticket.encode(), ticket_for(url).encode()):
        return None
    name = url.removeprefix("/media/")
    return url if not storage.is_name(name) or storage.path_of(name).exists() else None


def require_photo_room(count: int) -> None:
    if count > MAX_PHOTOS:
        raise Invalid(file=_("A listing can have at most %(n)d photos.", n=MAX_PHOTOS))


def set_photos(product: Product, urls: Sequence[str]) -> None:
    """A photo it already has keeps its id, and one given twice is kept once."""
    known = {image.url: image for image in product.images}
    images = [known.get(url) or ProductImage(url=url) for url in dict.fromkeys(urls)]
    require_photo_room(len(images))
    for position, image in enumerate(images):
        image.position = position
    product.images = images
    discard_later(known.keys() - set(urls))


@atomic
def discard_later(urls: Iterable[str], delay: timedelta = KEPT_UNUSED) -> None:
    for url in urls:
        enqueue(discard_if_unused, {"url": url}, delay=delay)


@job("listings.discard_photo")
def discard_if_unused(url: str) -> None:
    delete_avatar(url)  # Which spares any picture that a product, order or customer shows.
