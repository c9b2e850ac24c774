"""Two sellers whose goods go in the shoppers' carts, and what must be true of their money."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import select

from blueprints.demo.gateway.books import Books
from blueprints.demo.gateway.records import Subaccount
from shop.accounts.models import Customer
from shop.catalog.models import ProductStatus, Variant
from shop.core import clock
from shop.core.database import db
from shop.market.earnings.models import Entry, EntryKind
from shop.market.listings.models import ListingStatus, SellerListing
from shop.market.sellers.models import Seller, SellerStatus
from shop.orders.models import Order, OrderLine, OrderStatus


def consign(variant_id: int, books: Books) -> None:
    """Make the variant the one listing of a new seller, whom the gateway can pay."""
    product = db.session.get_one(Variant, variant_id).product
    subaccount = Subaccount(
        id=variant_id,
        business_name=product.name,
        bank_code="058",
        account_number="0123456789",
        percentage_charge=10,
    )
    books.records.subaccounts[subaccount.code] = subaccount
    seller = Seller(
        customer=Customer(name="Tunde Bello", email=f"seller{variant_id}@example.com"),
        business_name=product.name,
        status=SellerStatus.APPROVED,
        subaccount_code=subaccount.code,
        subaccount_mode="test",
    )
    listing = SellerListing(product=product, seller=seller, status=ListingStatus.ACTIVE)
    listing.published_at, listing.expires_at = clock.now(), clock.now() + timedelta(days=30)
    db.session.add(listing)
    db.session.flush()
    product.status, product.seller_id = ProductStatus.CONSIGNED, seller.id


def wrongly_paid(books: Books) -> Iterator[str]:
    paid, earned = Counter[int](), Counter[tuple[int | None, int | None]]()
    for entry in db.session.scalars(select(Entry)):
        if entry.kind is EntryKind.SPLIT:
            paid[entry.seller_id] -= entry.amount
        else:
            earned[entry.seller_id, entry.order_id] += entry.amount
    for seller in db.session.scalars(select(Seller)):
        if (theirs := books.paid_to(seller.subaccount_code)) != paid[seller.id]:
            yield f"Seller {seller.id} was paid {theirs}, and the ledger says {paid[seller.id]}"
    sold = select(Order, OrderLine).join(Order.lines).where(OrderLine.seller_id.is_not(None))
    for order, line in db.session.execute(sold):
        due, entered = _due(order, line), earned[line.seller_id, order.id]
        if due not in (None, entered):
            yield f"{order.number} earned seller {line.seller_id} {entered}, and not {due}"


def _due(order: Order, line: OrderLine) -> int | None:
    """Worked out without the store's code. Partly refunded orders are left to `oja check`."""
    if order.status is not OrderStatus.COMPLETED or order.refunded == order.total:
        return 0
    return None if order.refunded else line.subtotal - (line.subtotal + 5) // 10
