"""A made-up store of any size. The same size always gives the same rows.

The catalogue has the shape of the peers': 50 categories, and products with one price, one picture
and 1,000 in stock. At 10,000 products each category, and each of `GOODS`, has 200.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import (
    BigInteger,
    ClauseElement,
    Column,
    ColumnElement,
    MetaData,
    String,
    Table,
    case,
    cast,
    func,
    insert,
    literal,
    literal_column,
    select,
    update,
)

from shop.accounts.models import Customer
from shop.catalog.listing import refresh_listings
from shop.catalog.models import Category, Product, ProductImage, Variant
from shop.core import clock
from shop.core.columns import Moment
from shop.core.database import Base, db, dialect, transaction
from shop.inventory.models import StockMovement
from shop.market.listings.models import SellerListing
from shop.market.sellers.models import Seller
from shop.orders.models import Order, OrderEvent, OrderLine
from shop.payments.models import Payment
from shop.reviews.models import Review
from shop.staff.models import AuditEntry, Staff
from shop.staff.roles import Role

CATEGORIES = 50
STOCK = 1000
HISTORY = timedelta(days=730)
COLOURS = "Indigo Coral Ochre Olive Ivory Black Gold Rust Teal Plum Sand".split()  # noqa: SIM905
MATERIALS = "Adire Ankara Leather Raffia Brass Linen Beaded".split()  # noqa: SIM905
GOODS = """Shirt Kaftan Tote Sandal Cushion Bangle Basket Wrapper Turban Apron Anklet Blouse Boubou
Brooch Calabash Clutch Coaster Curtain Drum Earring Fan Gown Hamper Jumpsuit Kimono Locket Mask
Mat Mortar Napkin Necklace Ottoman Pouch Purse Quilt Robe Runner Sash Shawl Skirt Slipper Stole
Throw Trouser Tunic Umbrella Veil Waistcoat Whistle Wreath""".split()  # noqa: SIM905
FIRST_NAMES = "Ada Bisi Chidi Dayo Emeka Funke Gozie Halima Ife Jide Kemi".split()  # noqa: SIM905
LAST_NAMES = "Obi Lawal Eze Bello Okafor Musa Adeyemi".split()  # noqa: SIM905
CARE = "Made in small batches, so each one differs a little. Keep it dry and shaded. " * 3

Expression = ColumnElement[Any]

_numbers = Table("numbers", MetaData(), Column("n", BigInteger, primary_key=True))
_n = _numbers.c.n


@dataclass(frozen=True)
class Size:
    products: int
    customers: int = 1
    orders: int = 0


def fill(size: Size) -> None:
    """Into empty tables. The database makes the rows itself, which is many times quicker."""
    _numbers.create(db.engine)
    with transaction():
        _count_to(max(size.products, size.customers, size.orders, CATEGORIES))
        db.session.add(Staff(name="Sample Owner", email="owner@example.com", role=Role.OWNER))
        _add_catalogue(size.products)
        _add_customers(size.customers)
        if size.orders:
            _add_orders(size)
            _add_wear(size)
            _add_market(size.products // 10)
    _numbers.drop(db.engine)
    with transaction():
        refresh_listings(db.session.scalars(select(Product.id)).all())


def analyse() -> None:
    """What a server's own housekeeping would have done by now."""
    db.session.rollback()
    tables = ", ".join(Base.metadata.tables)
    statement = {"postgresql": "VACUUM ANALYZE", "mysql": f"ANALYZE TABLE {tables}"}
    if dialect() in statement:
        with db.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql(statement[dialect()])


def _count_to(last: int) -> None:
    db.session.execute(insert(_numbers).values(n=1))
    reached = 1
    while reached < last:
        doubled = select(_n + reached).where(_n + reached <= last)
        db.session.execute(insert(_numbers).from_select(["n"], doubled))
        reached *= 2


def _add_catalogue(count: int) -> None:
    _add(Category, CATEGORIES, name="Category " + _text(_n), slug="category-" + _text(_n))
    _add(
        Product,
        count,
        category_id=(_n - 1) % CATEGORIES + 1,
        name=_name(_n),
        folded_name=func.lower(_name(_n)),
        slug="product-" + _text(_n),
        description=_name(_n) + ". " + CARE,
        created_at=_spread(count),
    )
    _add(Variant, count, product_id=_n, sku="SKU" + _text(_n), price=_price(_n), on_hand=STOCK)
    _add(StockMovement, count, variant_id=_n, change=STOCK, reason="opening")
    _add(ProductImage, count, product_id=_n, url=_picture(_n))
    _add(
        AuditEntry,
        count,
        action="product.created",
        target_type="product",
        target_id=_n,
        label=_name(_n),
        folded_label=func.lower(_name(_n)),
        before={},
        after={},
        created_at=_spread(count),
    )


def _add_customers(count: int) -> None:
    _add(
        Customer,
        count,
        name=_person(_n),
        folded_name=func.lower(_person(_n)),
        phone_digits=_digits(_n),
        email=_email(_n),
        phone=_phone(_n),
        email_verified_at=_spread(count),
        created_at=_spread(count),
    )


def _add_orders(size: Size) -> None:
    """Paid orders of two lines, evenly over two years. All but the newest 1% are delivered."""
    buyer = _n * 31 % size.customers + 1
    bought = [(_n * step + step // 2) % size.products + 1 for step in (7, 13)]
    total, when = _price(bought[0]) + _price(bought[1]), _spread(size.orders)
    _add(
        Order,
        size.orders,
        customer_id=buyer,
        token="sample-" + _text(_n),
        status="completed",
        payment_method="paystack",
        payment_status="paid",
        fulfilment_status=case((_n > size.orders * 99 // 100, "unfulfilled"), else_="delivered"),
        **dict.fromkeys(("created_at", "placed_at", "stock_taken_at", "paid_at"), when),
        first_name=_pick(FIRST_NAMES, buyer),
        last_name=_pick(LAST_NAMES, buyer),
        email=_email(buyer),
        phone=_phone(buyer),
        search_text=func.lower(_digits(buyer) + " " + _person(buyer) + " " + _email(buyer)),
        address="1 Sample Street",
        city="Ikeja",
        state="Lagos",
        country="Nigeria",
        currency="NGN",
        subtotal=total,
        total=total,
    )
    for each in bought:
        _add(
            OrderLine,
            size.orders,
            order_id=_n,
            product_id=each,
            variant_id=each,
            product_name=_name(each),
            quantity=1,
            unit_price=_price(each),
            total=_price(each),
            created_at=when,
        )
    _add(OrderEvent, size.orders, order_id=_n, kind="paid", message="Paid", created_at=when)
    _add(
        Payment,
        size.orders,
        order_id=_n,
        paid_order_id=_n,
        reference="TXN-2000-" + _text(_n + 10**15),
        method="paystack",
        state="received",
        amount=total,
        currency="NGN",
        received=total,
        received_currency="NGN",
        channel="card",
        received_at=when,
        created_at=when,
    )


def _add_wear(size: Size) -> None:
    """In a store that has traded, half the products have a review and one in 47 has sold out."""
    reviewed = min(size.products, size.customers) // 2
    _add(
        Review,
        reviewed,
        product_id=_n,
        customer_id=_n,
        signature="Sample R.",
        rating=4,
        comment="A sample review.",
        status="published",
    )
    rated = update(Product).where(Product.id <= reviewed)
    db.session.execute(rated.values(rating_count=1, rating_sum=4))
    db.session.execute(update(Variant).where(Variant.id % 47 == 0).values(on_hand=0))


def _add_market(listings: int) -> None:
    """Live listings, twenty to a seller."""
    sellers, when = listings // 20, _spread(listings)
    _add(
        Seller,
        sellers,
        customer_id=_n,
        business_name="Stall " + _text(_n),
        status="approved",
        approved_at=_spread(sellers),
    )
    _add(
        Product,
        listings,
        category_id=(_n - 1) % CATEGORIES + 1,
        name=_name(_n),
        folded_name=func.lower(_name(_n)),
        slug="listing-" + _text(_n),
        status="consigned",
        seller_id=_n % sellers + 1,
    )
    first = db.session.scalars(select(Product.id).filter_by(slug="listing-1")).one()
    product = _n + first - 1
    _add(Variant, listings, product_id=product, price=_price(_n), on_hand=1)
    _add(ProductImage, listings, product_id=product, url=_picture(product))
    _add(
        SellerListing,
        listings,
        product_id=product,
        seller_id=_n % sellers + 1,
        status="active",
        published_at=when,
        expires_at=clock.now() + HISTORY,
    )


def _add(model: type[Base], count: int, /, **values: object) -> None:
    """A row for each number up to `count`. Columns that are not given take their defaults."""
    table = Base.metadata.tables[model.__tablename__]
    columns: Mapping[str, Any] = {
        name: value if isinstance(value, ClauseElement) else literal(value, table.c[name].type)
        for name, value in values.items()
    }
    rows = select(*(value.label(name) for name, value in columns.items())).select_from(_numbers)
    rows = rows.where(_n <= count).order_by(_n)
    db.session.execute(insert(table).from_select(list(columns), rows))


def _text(number: Expression) -> Expression:
    return cast(number, String)


def _pick(words: list[str], number: Expression) -> Expression:
    return case(dict(enumerate(words)), value=number % len(words))


def _name(number: Expression) -> Expression:
    good = _pick(GOODS, (number - 1) // CATEGORIES)
    return (
        _pick(COLOURS, number) + " " + _pick(MATERIALS, number) + " " + good + " " + _text(number)
    )


def _price(number: Expression) -> Expression:
    return (500 + number * 6007 % 19_500) * 100


def _picture(number: Expression) -> Expression:
    return "/media/" + "a" * 22 + _text(number + 10**9) + "-1600.webp"


def _person(number: Expression) -> Expression:
    return _pick(FIRST_NAMES, number) + " " + _pick(LAST_NAMES, number)


def _email(number: Expression) -> Expression:
    return "customer" + _text(number) + "@example.com"


def _phone(number: Expression) -> Expression:
    return "+" + _digits(number)


def _digits(number: Expression) -> Expression:
    return _text(number + 2_348_030_000_000)


def _spread(count: int) -> Expression:
    """A moment for each number, evenly over `HISTORY` and ending now."""
    ago = f"(({count} - n) * {int(HISTORY.total_seconds()) // count})"
    now = f"'{clock.now():%Y-%m-%d %H:%M:%S}'"
    moments = {
        "postgresql": f"TIMESTAMP {now} - {ago} * INTERVAL '1 second'",
        "mysql": f"TIMESTAMP {now} - INTERVAL {ago} SECOND",
        "sqlite": f"datetime({now}, -{ago} || ' seconds') || '.000000'",
    }
    return literal_column(moments[dialect()], Moment)
