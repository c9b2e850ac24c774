from dataclasses import asdict

from flask import Blueprint

from blueprints.admin.customers.schemas import (
    AdminCustomerDetailOut,
    AdminCustomerOrderOut,
    AdminCustomerOrdersOut,
    AdminCustomerOut,
    AdminCustomersOut,
)
from blueprints.core.operations import operation
from blueprints.core.schemas import Pagination
from shop.accounts.models import Customer
from shop.orders.history import HistoryFilter, orders_of
from shop.shoppers import assisting, directory
from shop.shoppers.directory import CustomerAccess, CustomerSearch
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("admin_customers_api", __name__, url_prefix="/api/admin/customers")


@bp.get("")
@operation("Customers retrieved", permission=Permission.CUSTOMERS)
def list_customers(query: CustomerSearch) -> AdminCustomersOut:
    """Customers who have an account, with their orders and spend."""
    page = directory.search_customers(query)
    bought = directory.purchases_of(page.items)
    return AdminCustomersOut(
        customers=[AdminCustomerOut.of(each, **asdict(bought[each.id])) for each in page.items],
        pagination=Pagination.of(page),
    )


@bp.post("")
@operation("Customer created", status=201, permission=Permission.CUSTOMERS)
def create_customer(body: assisting.NewCustomer, staff: Staff) -> AdminCustomerDetailOut:
    """Open an account, and mail its owner a link to choose a password."""
    return _detail(assisting.open_account(staff, body))


@bp.get("/<id:customer_id>")
@operation("Customer retrieved", permission=Permission.CUSTOMERS)
def get_customer(customer_id: int) -> AdminCustomerDetailOut:
    """One customer, with their saved addresses."""
    return _detail(directory.get_customer(customer_id))


@bp.patch("/<id:customer_id>")
@operation("Customer updated", permission=Permission.CUSTOMERS)
def update_customer(customer_id: int, body: CustomerAccess, staff: Staff) -> AdminCustomerDetailOut:
    """Block or unblock a customer. 409 if they have closed their account."""
    return _detail(directory.set_access(staff, customer_id, body))


@bp.patch("/<id:customer_id>/details")
@operation("Customer updated", permission=Permission.CUSTOMERS)
def change_customer_details(
    customer_id: int, body: assisting.CustomerDetailChanges, staff: Staff
) -> AdminCustomerDetailOut:
    """Correct a customer's name or contact phone."""
    return _detail(assisting.change_details(staff, customer_id, body))


@bp.post("/<id:customer_id>/password-link")
@operation("Link sent", permission=Permission.CUSTOMERS)
def send_customer_password_link(customer_id: int, staff: Staff) -> AdminCustomerDetailOut:
    """Mail a link to choose a new password. 409 if blocked, without an email, or just sent."""
    return _detail(assisting.send_password_link(staff, customer_id))


@bp.post("/<id:customer_id>/close")
@operation("Account closed", permission=Permission.CUSTOMERS)
def close_customer_account(
    customer_id: int, body: assisting.ClosingByStaff, staff: Staff
) -> AdminCustomerDetailOut:
    """Close an account for good, as its owner could. 409 while an order or money is open."""
    return _detail(assisting.close_for(staff, customer_id, body))


@bp.post("/<id:customer_id>/reset-sign-in")
@operation("Customer updated", permission=Permission.CUSTOMERS)
def reset_customer_sign_in(customer_id: int, staff: Staff) -> AdminCustomerDetailOut:
    """Remove the verified number and the second step, and end every login. 409 without an email."""
    return _detail(directory.reset_sign_in(staff, customer_id))


@bp.get("/<id:customer_id>/orders")
@operation("Orders retrieved", permission=Permission.CUSTOMERS)
def list_customer_orders(customer_id: int, query: HistoryFilter) -> AdminCustomerOrdersOut:
    """A customer's orders, newest first."""
    page = orders_of(directory.get_customer(customer_id), query)
    return AdminCustomerOrdersOut(
        orders=[AdminCustomerOrderOut.of(order) for order in page.items],
        pagination=Pagination.of(page),
    )


def _detail(customer: Customer) -> AdminCustomerDetailOut:
    bought = directory.purchases_of([customer])[customer.id]
    return AdminCustomerDetailOut.of(customer, **asdict(bought))
