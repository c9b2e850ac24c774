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
from shop.payments.models import Payment
from shop.payments.refunds.models import Refund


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
    yield from _splits(books)
    yield from _earnings()


def _splits(books: Books) -> Iterator[str]:
    """Charge by charge, since two mistakes could cancel out in a seller's total."""
    theirs, ours = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for charge in books.records.transactions.values():
        theirs.update({(charge.reference, code): paid for code, paid in charge.paid_out.items()})
    splits = select(Payment.reference, Seller.subaccount_code, Entry.amount).select_from(Entry)
    splits = splits.join(Payment, Payment.id == Entry.payment_id)
    splits = splits.join(Seller, Seller.id == Entry.seller_id).where(Entry.kind == EntryKind.SPLIT)
    for reference, code, amount in db.session.execute(splits):
        ours[reference, code] -= amount
    for key in sorted(theirs.keys() | ours.keys()):
        if theirs[key] != ours[key]:
            yield f"{key[0]} paid {key[1]} {theirs[key]}, and the ledger says {ours[key]}"


def _earnings() -> Iterator[str]:
    earned, refunded = Counter[tuple[int | None, int | None]](), Counter[int]()
    for entry in db.session.scalars(select(Entry).where(Entry.kind != EntryKind.SPLIT)):
        earned[entry.seller_id, entry.order_id] += entry.amount
    for refund in db.session.scalars(select(Refund)):
        for part in refund.lines if refund.stands else []:
            refunded[part.order_line_id] += part.quantity
    sold = select(Order, OrderLine).join(Order.lines).where(OrderLine.seller_id.is_not(None))
    for order, line in db.session.execute(sold):
        due, entered = _due(order, line, refunded[line.id]), earned[line.seller_id, order.id]
        if due != entered:
            yield f"{order.number} earned seller {line.seller_id} {entered}, and not {due}"


def _due(order: Order, line: OrderLine, units_refunded: int) -> int:
    """Worked out without the store's code. Here there is no tax and no delivery fee."""
    if order.status is not OrderStatus.COMPLETED:
        return 0
    goods = line.unit_price * (line.quantity - units_refunded)
    return goods - (goods + 5) // 10
