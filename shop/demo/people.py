"""The sample accounts that a visitor to the demo may sign in as. They have no passwords."""

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core.database import db
from shop.core.runtime import config
from shop.demo.market_listings import sample_sellers
from shop.demo.market_requests import REQUESTER_EMAIL
from shop.orders.models import Order


def sample_people() -> dict[str, list[Customer]]:
    """By the part they play. Anyone since blocked or closed is left out."""
    first_to_order = select(Customer).join(Order, Order.customer_id == Customer.id)
    people = {"shopper": list(db.session.scalars(first_to_order.order_by(Order.id).limit(1)))}
    if config.marketplace:
        people["requester"] = list(
            db.session.scalars(select(Customer).filter_by(email=REQUESTER_EMAIL))
        )
        people["seller"] = [seller.customer for seller in sample_sellers()]
    return {part: [each for each in found if each.is_active] for part, found in people.items()}
