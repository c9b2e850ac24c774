"""Turns a photo as a phone took it into the files a page shows."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from typing import TYPE_CHECKING

from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.media import storage
from shop.media.sizes import WIDTHS

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_IMAGE_MEGABYTES = 10
MAX_IMAGE_BYTES = MAX_IMAGE_MEGABYTES * 2**20
MAX_MEGAPIXELS = 50
FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "HEIF")
TALLEST = 4  # Times a size's width. A taller picture is made smaller to fit.
QUALITY = 80


@dataclass(frozen=True)
class StoredImage:
    url: str
    width: int
    height: int


def store_image(data: bytes, at_least: tuple[int, int] = (1, 1)) -> StoredImage:
    """Keep the picture upright and without metadata, as a WebP of each width.

    The same bytes always get the same address. This is slow: call it outside any transaction.
    """
    if len(data) > MAX_IMAGE_BYTES:
        raise Invalid(file=_("Use a photo of at most %(n)d MB.", n=MAX_IMAGE_MEGABYTES))
    picture, (width, height) = _read(data)
    if width < at_least[0] or height < at_least[1]:
        problem = _(
            "This photo is too small. Use one at least %(width)d pixels wide and %(height)d high.",
            width=at_least[0],
            height=at_least[1],
        )
        raise Invalid(file=problem)
    key = hashlib.sha256(data).hexdigest()[:32]
    encoded: dict[tuple[int, int], bytes] = {}
    for width in WIDTHS:
        sized = picture.copy()
        sized.thumbnail((width, width * TALLEST))  # Which never enlarges.
        if sized.size not in encoded:
            encoded[sized.size] = _as_webp(sized)
        storage.save(f"{key}-{width}.webp", encoded[sized.size])
    return StoredImage(f"/media/{key}-{max(WIDTHS)}.webp", *picture.size)


def _read(data: bytes) -> tuple["Image", tuple[int, int]]:
    """The picture's pixels at the largest size kept, and its upright size before that."""
    import pillow_heif
    from PIL import Image, ImageOps

    pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
    widest = max(WIDTHS)
    try:
        picture: Image.Image = Image.open(BytesIO(data), formats=FORMATS)
        if picture.width * picture.height > MAX_MEGAPIXELS * 2**20:
            raise Image.DecompressionBombError
        picture.draft(None, (widest, widest))  # A JPEG can be decoded small, in far less memory.
        ImageOps.exif_transpose(picture, in_place=True)
        profile, size = picture.info.get("icc_profile"), picture.size
        picture = _with_plain_channels(picture)
        picture.thumbnail((widest, widest * TALLEST), Image.Resampling.LANCZOS)
    except Image.DecompressionBombError:
        problem = _("Use a photo of at most %(n)d megapixels.", n=MAX_MEGAPIXELS)
        raise Invalid(file=problem) from None
    except Exception as error:  # Decoders report a broken file with errors of many kinds.
        problem = _("This is not a photo we can read. Use a JPEG, PNG, WebP, GIF or HEIC file.")
        raise Invalid(file=problem) from error
    if profile:
        _convert_to_srgb(picture, profile)
    picture.info.clear()
    return picture, size


def _with_plain_channels(picture: "Image") -> "Image":
    if picture.mode.startswith("I"):  # Sixteen bits of grey, which `convert` would clip to white.
        picture = picture.point(lambda level: level / 256)
    mode = "RGBA" if picture.has_transparency_data else "RGB"
    return picture if picture.mode == mode else picture.convert(mode)


def _convert_to_srgb(picture: "Image", profile: bytes) -> None:
    """Phones shoot in wider colour spaces, and look dull once the profile is merely dropped."""
    from PIL import ImageCms

    with suppress(ImageCms.PyCMSError, OSError):  # An unusable profile leaves the colours be.
        source = ImageCms.ImageCmsProfile(BytesIO(profile))
        ImageCms.profileToProfile(picture, source, ImageCms.createProfile("sRGB"), inPlace=True)


def _as_webp(picture: "Image") -> bytes:
    content = BytesIO()
    picture.save(content, "WEBP", quality=QUALITY)
    return content.getvalue()
