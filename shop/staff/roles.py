from enum import StrEnum

from shop.core.i18n import _l


class Role(StrEnum):
    OWNER = "owner"
    MANAGER = "manager"
    FULFILMENT = "fulfilment"
    MODERATOR = "moderator"


class Permission(StrEnum):
    PANEL = "panel"  # Open the panel, and manage one's own account and notifications.
    ORDERS = "orders"  # See, pack, ship and deliver.
    MONEY = "money"  # Payments, refunds, cancelling, entering orders and marking them paid.
    PRODUCTS = "products"
    COUPONS = "coupons"
    CUSTOMERS = "customers"
    REPORTS = "reports"
    MODERATION = "moderation"
    CONTENT = "content"
    DELIVERY = "delivery"
    SETTINGS = "settings"  # Among them the Paystack key and bank account: where the money goes.
    STAFF = "staff"  # Staff accounts and the audit log.


PERMISSIONS = {
    Role.OWNER: frozenset(Permission),
    Role.MANAGER: frozenset(Permission) - {Permission.SETTINGS, Permission.STAFF},
    Role.FULFILMENT: frozenset({Permission.PANEL, Permission.ORDERS}),
    Role.MODERATOR: frozenset({Permission.PANEL, Permission.MODERATION}),
}

ROLE_NAMES = {
    Role.OWNER: _l("Owner"),
    Role.MANAGER: _l("Manager"),
    Role.FULFILMENT: _l("Fulfilment"),
    Role.MODERATOR: _l("Moderator"),
}
ROLE_DUTIES = {
    Role.OWNER: _l("Everything, including settings, where the money goes, and staff."),
    Role.MANAGER: _l("Orders, refunds, products, customers and reports. Not settings or staff."),
    Role.FULFILMENT: _l("Sees orders, and packs, ships and delivers them."),
    Role.MODERATOR: _l("Looks after reviews, and any sellers, listings and reports."),
}
