"""Bank accounts for two of the sample sellers, and an order that they each have a part in."""

from sqlalchemy import select

from shop.catalog.models import Variant
from shop.checkout.addresses import destination_of
from shop.core import clock
from shop.core.database import atomic, db
from shop.core.tokens import seal
from shop.demo.market_listings import sample_sellers
from shop.demo.orders import LABEL
from shop.fulfilment.moves import ParcelTracking
from shop.market.earnings.models import BankAccount
from shop.market.listings.models import SellerListing
from shop.market.sales.sending import ship
from shop.market.sellers.models import Seller
from shop.orders import lifecycle
from shop.orders.drafting import draft_order
from shop.orders.models import Order, PaymentMethod
from shop.orders.quote import quote
from shop.payments import ledger
from shop.pricing.redemption import Buyer


@atomic
def seed_sales() -> None:
    phones, _motors, crafts = sample_sellers()  # Cars and flats are for contacting their seller.
    for seller in (phones, crafts):
        _give_bank_account(seller)
    order = _sell([(_best_stocked(seller), 1) for seller in (phones, crafts)])
    ship(crafts.id, order.id, ParcelTracking(carrier="Sample Couriers", tracking_number="SAMPLE-1"))


def _give_bank_account(seller: Seller) -> None:
    number = f"012345{seller.id:04}"
    seller.subaccount_code, seller.subaccount_mode = f"ACCT_sample{seller.id}", "test"
    account = BankAccount(
        seller_id=seller.id,
        bank_code="058",
        bank_name="Guaranty Trust Bank",
        sealed_number=seal(number),
        last4=number[-4:],
        account_name=f"PRACTICE ACCOUNT {number[-4:]}",
        subaccount_code=seller.subaccount_code,
        confirmed_at=clock.now(),
    )
    db.session.add(account)


def _best_stocked(seller: Seller) -> Variant:
    listed = select(SellerListing.product_id).filter_by(seller_id=seller.id)
    theirs = select(Variant).where(Variant.product_id.in_(listed))
    return db.session.scalars(theirs.order_by(Variant.on_hand.desc()).limit(1)).one()


def _sell(goods: list[tuple[Variant, int]]) -> Order:
    """To the first of the sample customers who ordered from the store."""
    by_customers = select(Order).where(Order.customer_id.is_not(None))
    earlier = db.session.scalars(by_customers.order_by(Order.id).limit(1)).one()
    address, buyer = earlier.as_address(), Buyer(earlier.customer_id, earlier.email)
    terms = quote(goods, buyer, destination=destination_of(address))
    order = draft_order(terms, address, PaymentMethod.PAYSTACK)
    order.customer_id = buyer.customer_id
    db.session.add(order)
    pay_by_card(order)
    return order


def pay_by_card(order: Order) -> None:
    payment = ledger.open_payment(order, PaymentMethod.PAYSTACK, mode="test", channel="card")
    lifecycle.note(order, "sample", lambda: LABEL)
    ledger.receive(payment, order.total, order.currency, "sample")
    ledger.pay_for_order(payment)
    ledger.money_arrived(payment)
