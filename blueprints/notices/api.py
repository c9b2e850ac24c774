from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Empty, Pagination
from blueprints.core.visitor import customer_token
from blueprints.notices.schemas import (
    DeviceOut,
    NoticeOut,
    NoticesPage,
    PreferenceOut,
    PreferencesOut,
    UnreadNoticesOut,
)
from shop.accounts.models import Customer
from shop.notices import devices, inbox, preferences

bp = Blueprint("notices_api", __name__, url_prefix="/api")


@bp.get("/notifications")
@operation("Notifications retrieved")
def list_notices(query: inbox.NoticeFilter, customer: Customer) -> NoticesPage:
    """The customer's notifications, newest first."""
    page = inbox.notices_of(customer, query)
    return NoticesPage(
        notifications=[NoticeOut.of(each) for each in page.items],
        pagination=Pagination.of(page),
        unread_count=inbox.count_unread(customer),
    )


@bp.post("/notifications/seen")
@operation("Notifications marked as read")
def mark_seen(body: inbox.SeenNotices, customer: Customer) -> UnreadNoticesOut:
    """Mark some notifications as read, or all of them."""
    inbox.mark_seen(customer, body)
    return UnreadNoticesOut(unread_count=inbox.count_unread(customer))


@bp.get("/notifications/preferences")
@operation("Preferences retrieved")
def get_preferences(customer: Customer) -> PreferencesOut:
    """Which kinds also come by mail and by push."""
    return _preferences(customer)


@bp.patch("/notifications/preferences")
@operation("Preferences updated")
def change_preferences(body: preferences.PreferenceChanges, customer: Customer) -> PreferencesOut:
    """Switch mail or push on or off for the kinds named."""
    preferences.change_preferences(customer, body)
    return _preferences(customer)


@bp.post("/device-tokens")
@operation("Device registered", status=201)
def register_device(body: devices.NewDevice, customer: Customer) -> DeviceOut:
    """Push notifications to this FCM token until this login ends."""
    return DeviceOut.of(devices.register_device(customer, customer_token(), body))


@bp.get("/device-tokens")
@operation("Devices retrieved")
def list_devices(customer: Customer) -> list[DeviceOut]:
    """The devices that notifications are pushed to."""
    return [DeviceOut.of(each) for each in devices.devices_of(customer.id)]


@bp.delete("/device-tokens/<id:device_id>")
@operation("Device removed")
def remove_device(device_id: int, customer: Customer) -> Empty:
    """Stop pushing to a device."""
    devices.remove_device(customer, device_id)
    return []


def _preferences(customer: Customer) -> PreferencesOut:
    chosen = preferences.preferences_of(customer)
    return PreferencesOut(preferences=[PreferenceOut.of(each) for each in chosen])
