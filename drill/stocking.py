"""The store the drill opens with: for each wave of shoppers, too little stock and one coupon."""

from dataclasses import dataclass

from blueprints.demo.gateway.books import Books
from drill.sellers import consign
from shop.auth.logins import Device, start_login
from shop.auth.models import Channel
from shop.auth.passwords import hash_password
from shop.catalog.listing import refresh_listings
from shop.catalog.models import Product, Variant
from shop.core.database import atomic, db
from shop.core.tokens import new_token
from shop.inventory import stock
from shop.inventory.models import Reason
from shop.pricing.models import Coupon, CouponKind
from shop.staff.models import Staff
from shop.staff.roles import Role

WAVE = 40
SCARCE_UNITS = 14
COUPON_USES = 4


@dataclass(frozen=True)
class Wave:
    scarce: tuple[int, int]  # Variant ids.
    coupon: str


@dataclass(frozen=True)
class Shelves:
    waves: list[Wave]
    plentiful: int  # What a shopper settles for.
    from_sellers: tuple[int, int]
    staff_token: str
    opening: dict[int, int]  # Units, by variant id.


@atomic
def stock_the_store(checkouts: int, books: Books) -> Shelves:
    waves = []
    for number in range(checkouts // WAVE + 1):
        code = f"WAVE{number}"
        coupon = Coupon(code=code, kind=CouponKind.PERCENT, value=1500, max_uses=COUPON_USES)
        coupon.covers_sellers = number % 2 == 0
        db.session.add(coupon)
        shirt = _variant(f"shirt-{number}", 450_050, SCARCE_UNITS)
        waves.append(Wave((shirt, _variant(f"cap-{number}", 199_999, SCARCE_UNITS)), code))
    owner = Staff(
        name="Bisi Lawal",
        email="owner@example.com",
        role=Role.OWNER,
        password_hash=hash_password(new_token()),
    )
    db.session.add(owner)
    plentiful = _variant("bag", 120_000, plenty := checkouts * 100)
    from_sellers = _variant("stool", 333_335, plenty), _variant("phone", 1_999_999, plenty)
    for variant_id in from_sellers:
        consign(variant_id, books)
    opening = {each: SCARCE_UNITS for wave in waves for each in wave.scarce}
    opening |= dict.fromkeys((plentiful, *from_sellers), plenty)
    return Shelves(waves, plentiful, from_sellers, start_login(owner, Device(Channel.API)), opening)


def _variant(name: str, price: int, units: int) -> int:
    product = Product(name=name, slug=name, option_names=[])
    db.session.add(product)
    db.session.flush()
    variant = Variant(product_id=product.id, price=price, track_stock=True, option_values=[])
    db.session.add(variant)
    db.session.flush()
    stock.adjust(variant.id, units, Reason.OPENING)
    refresh_listings([product.id])
    return variant.id
