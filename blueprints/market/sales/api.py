from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.fulfilment.links import after_sale_limit
from blueprints.market.sales.schemas import SaleOut, SellerSalesOut
from shop.accounts.models import Customer
from shop.fulfilment.moves import ParcelTracking
from shop.market.sales import finding, sending
from shop.market.sellers.finding import approved_seller

bp = Blueprint("market_sales_api", __name__, url_prefix="/api/sales")


@bp.get("")
@operation("Sales retrieved")
def list_sales(query: finding.SaleSearch, customer: Customer) -> SellerSalesOut:
    """The seller's parts of paid orders, newest first. Those `to_send` come oldest first."""
    return SellerSalesOut.describe(finding.sales_of(approved_seller(customer), query))


@bp.get("/<id:order_id>")
@operation("Sale retrieved")
def get_sale(order_id: int, customer: Customer) -> SaleOut:
    """The seller's own lines of an order, where to send them, and what they earned."""
    seller = approved_seller(customer)
    return SaleOut.describe(seller.id, finding.get_sale(seller.id, order_id))


@bp.post("/<id:order_id>/ship")
@after_sale_limit
@operation("Parcel shipped")
def ship_sale(order_id: int, body: ParcelTracking, customer: Customer) -> SaleOut:
    """Mark it sent and tell the buyer. While it is on its way, this corrects the tracking."""
    seller = approved_seller(customer)
    return SaleOut.describe(seller.id, sending.ship(seller.id, order_id, body))


@bp.post("/<id:order_id>/deliver")
@after_sale_limit
@operation("Parcel delivered")
def deliver_sale(order_id: int, customer: Customer) -> SaleOut:
    """Mark it delivered and tell the buyer. Repeating it changes nothing."""
    seller = approved_seller(customer)
    return SaleOut.describe(seller.id, sending.deliver(seller.id, order_id))
