from flask import Blueprint

from blueprints.admin.orders.schemas import AdminOrderOut
from blueprints.core.operations import operation
from blueprints.market.sales.schemas import SellerSalesOut
from shop.fulfilment.moves import ParcelTracking
from shop.market.sales import finding, sending
from shop.market.sellers.finding import get_seller
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("market_sales_admin_api", __name__, url_prefix="/api/admin")


@bp.get("/seller-profiles/<id:seller_id>/sales")
@operation("Sales retrieved", permission=Permission.ORDERS)
def list_sellers_sales(seller_id: int, query: finding.SaleSearch) -> SellerSalesOut:
    """One seller's parts of paid orders."""
    return SellerSalesOut.describe(finding.sales_of(get_seller(seller_id), query))


@bp.post("/orders/<id:order_id>/sellers/<id:seller_id>/ship")
@operation("Parcel shipped", permission=Permission.ORDERS)
def ship_for_seller(
    order_id: int, seller_id: int, body: ParcelTracking, staff: Staff
) -> AdminOrderOut:
    """Mark a seller's parcel sent, or correct its tracking, and tell the buyer."""
    return AdminOrderOut.describe(sending.ship(seller_id, order_id, body, staff).order, staff)


@bp.post("/orders/<id:order_id>/sellers/<id:seller_id>/deliver")
@operation("Parcel delivered", permission=Permission.ORDERS)
def deliver_for_seller(order_id: int, seller_id: int, staff: Staff) -> AdminOrderOut:
    """Mark a seller's parcel delivered, and tell the buyer."""
    return AdminOrderOut.describe(sending.deliver(seller_id, order_id, staff).order, staff)
