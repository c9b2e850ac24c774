from flask import Blueprint

from blueprints.checkout import ways_back
from blueprints.checkout.schemas import CheckoutStarted
from blueprints.core.operations import operation
from blueprints.market.requests.schemas import DealMade, DealOut, DealsOut
from shop.accounts.models import Customer
from shop.market.requests import deals, finding, paying

bp = Blueprint("market_deals_api", __name__, url_prefix="/api")


@bp.post("/offers/<id:offer_id>/accept")
@operation("Offer accepted")
def accept_offer(offer_id: int, customer: Customer) -> DealMade:
    """Make a deal. The other offers are rejected, the request closes, and everyone is told."""
    return DealMade(deal=DealOut.describe(deals.accept_offer(customer, offer_id)))


@bp.get("/deals/my")
@operation("Deals retrieved")
def list_own_deals(query: finding.OwnDeals, customer: Customer) -> DealsOut:
    """Your deals as buyer and as seller, newest first."""
    return DealsOut.of_page(finding.deals_of(customer, query))


@bp.get("/deals/<id:deal_id>")
@operation("Deal retrieved")
def get_deal(deal_id: int, customer: Customer) -> DealOut:
    """One deal, for its buyer or its seller."""
    return DealOut.describe(finding.own_deal(customer, deal_id))


@bp.post("/deals/<id:deal_id>/pay")
@operation("Payment started")
def pay_for_deal(deal_id: int, body: paying.DealPayment, customer: Customer) -> CheckoutStarted:
    """Pay for an open deal that `can_be_paid`. Verify the payment as after a checkout."""
    started = paying.pay_for_deal(customer, deal_id, body, ways_back.to_frontend)
    return CheckoutStarted.describe(started)


@bp.put("/deals/<id:deal_id>/complete")
@operation("Deal completed")
def complete_deal(deal_id: int, customer: Customer) -> DealOut:
    """As the buyer, say that you have the goods. You can then rate the seller."""
    return DealOut.describe(deals.complete_deal(customer, deal_id))


@bp.put("/deals/<id:deal_id>/cancel")
@operation("Deal cancelled")
def cancel_deal(deal_id: int, body: deals.DealCancellation, customer: Customer) -> DealOut:
    """As the buyer, call it off. If it was paid for, staff are asked to look at a refund."""
    return DealOut.describe(deals.cancel_deal(customer, deal_id, body))
