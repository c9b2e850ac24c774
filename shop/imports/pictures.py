"""Downloads linked pictures one at a time, so that mail never waits behind them."""

import re
import time
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import func, select

from shop.catalog.inputs import MAX_IMAGES
from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.models import Product, ProductImage, ProductStatus
from shop.core.database import atomic, db, end_reading
from shop.core.destinations import fetch
from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.core.runtime import store_link
from shop.imports.drafts import Note, NoteKind
from shop.imports.models import LinkedPicture, PictureState
from shop.imports.text import excerpt
from shop.imports.turns import turn_at
from shop.media import storage
from shop.media.images import MAX_IMAGE_BYTES, store_image

DOWNLOAD_SECONDS = 20
TURN_SECONDS = 15  # Short, so that a worker told to stop can do so.


def full_link(url: str) -> str:
    """A picture's address as a file gives it."""
    return store_link(url) if url.startswith("/") else url


@job("imports.pictures", lease=timedelta(minutes=3))
def download_pictures() -> None:
    with turn_at("pictures") as ours:
        if not ours:
            return  # Whoever has the turn looks again when it is over.
        deadline = time.monotonic() + TURN_SECONDS
        while time.monotonic() < deadline and (picture := _next_waiting()):
            _download(picture)
    _carry_on()


def picture_counts(import_id: int) -> dict[PictureState, int]:
    query = select(LinkedPicture.state, func.count()).filter_by(import_id=import_id)
    counted = db.session.execute(query.group_by(LinkedPicture.state))
    return dict.fromkeys(PictureState, 0) | {state: count for state, count in counted}  # noqa: C416


def picture_warnings(import_id: int, limit: int) -> Sequence[Note]:
    query = (
        select(LinkedPicture, Product.name)
        .join(Product, Product.id == LinkedPicture.product_id)
        .where(LinkedPicture.import_id == import_id, LinkedPicture.state == PictureState.FAILED)
        .order_by(LinkedPicture.id)
        .limit(limit)
    )
    return [
        Note(
            NoteKind.WARNING,
            each.row_number,
            "",
            name,
            f"“{excerpt(each.link, 120)}”: {each.problem}",
        )
        for each, name in db.session.execute(query)
    ]


def _next_waiting() -> LinkedPicture | None:
    waiting = select(LinkedPicture).filter_by(state=PictureState.WAITING)
    return db.session.scalar(waiting.order_by(LinkedPicture.id).limit(1))


@atomic
def _carry_on() -> None:
    if _next_waiting():
        enqueue(download_pictures, {})


def _download(picture: LinkedPicture) -> None:
    picture_id, link = picture.id, picture.link
    url, problem = _already_here(picture), ""
    end_reading()
    try:
        url = (
            url or store_image(fetch(link, max_bytes=MAX_IMAGE_BYTES, seconds=DOWNLOAD_SECONDS)).url
        )
    except ShopError as error:
        problem = error.detail
    except ValueError:  # As from a redirect to something that is no address.
        problem = _("The address could not be reached.")
    _record(picture_id, url, problem)


def _already_here(picture: LinkedPicture) -> str:
    own = re.fullmatch(re.escape(store_link("/media/")) + r"([\w-]{1,60}\.webp)", picture.link)
    if own and storage.path_of(own[1]).exists():
        return f"/media/{own[1]}"
    # Many products can share a link. A later import asks again, since the picture may be new.
    stored = select(LinkedPicture.stored_url).filter_by(
        digest=picture.digest, import_id=picture.import_id, state=PictureState.STORED
    )
    return db.session.scalar(stored.limit(1)) or ""


@atomic
def _record(picture_id: int, url: str, problem: str) -> None:
    lock_catalog()
    picture = db.session.get(LinkedPicture, picture_id)
    if picture is None:
        return  # A later import has asked for it afresh.
    product = db.session.get_one(Product, picture.product_id)
    is_new = url and all(image.url != url for image in product.images)
    if is_new and len(product.images) >= MAX_IMAGES:
        problem = _("A product can have at most %(n)d photos.", n=MAX_IMAGES)
    elif is_new and product.status is not ProductStatus.ARCHIVED:
        position = max((image.position + 1 for image in product.images), default=0)
        product.images.append(ProductImage(url=url, alt=picture.alt, position=position))
        refresh_listings([product.id])
    picture.state = PictureState.FAILED if problem else PictureState.STORED
    picture.stored_url, picture.problem = url, problem
