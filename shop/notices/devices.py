"""The phones and browsers that a customer's notices are pushed to."""

from contextlib import suppress
from datetime import timedelta
from typing import Annotated

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.exc import IntegrityError

from shop.accounts import belongings
from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.auth.models import Login, Realm
from shop.core import clock
from shop.core.database import atomic, db, locked, rows_changed, transaction
from shop.core.errors import NotFound, Unauthorized
from shop.core.i18n import _
from shop.core.inputs import Input, Text
from shop.core.outbox import enqueue, job
from shop.core.runtime import config
from shop.core.tokens import digest
from shop.notices import fcm
from shop.notices.models import Notice, Platform, PushDevice

MOST_DEVICES = 20  # Beyond it, the one registered longest ago goes.
STALE_AFTER = timedelta(days=1)


class NewDevice(Input):
    platform: Platform
    push_token: Annotated[str, Text(4096)]


def devices_of(customer_id: int) -> list[PushDevice]:
    """The latest first."""
    theirs = select(PushDevice).where(_signed_in_as(customer_id))
    return list(db.session.scalars(theirs.order_by(PushDevice.updated_at.desc(), PushDevice.id)))


@atomic
def register_device(customer: Customer, login_token: str, new: NewDevice) -> PushDevice:
    """A token is one installed app's, so it moves to whoever signed in there last."""
    lock(customer)
    login_id = db.session.scalar(locked(select(Login.id).filter_by(token_hash=digest(login_token))))
    if login_id is None:
        raise Unauthorized
    values = new.model_dump() | {"login_id": login_id, "token_hash": digest(new.push_token)}
    stored = locked(select(PushDevice).filter_by(token_hash=values["token_hash"]))
    if db.session.scalar(stored) is None:
        with suppress(IntegrityError), db.session.begin_nested():  # Another may be first.
            db.session.add(PushDevice(**values))
    device = db.session.scalars(stored).one()
    device.login_id, device.platform, device.updated_at = login_id, new.platform, clock.now()
    for surplus in devices_of(customer.id)[MOST_DEVICES:]:
        db.session.delete(surplus)
    return device


@atomic
def remove_device(customer: Customer, device_id: int) -> None:
    if not rows_changed(
        delete(PushDevice).filter_by(id=device_id).where(_signed_in_as(customer.id))
    ):
        raise NotFound("device_not_found", _("Device not found"))


@belongings.forget_device.add
@atomic
def _forget(customer: Customer, push_token: str) -> None:
    named = delete(PushDevice).filter_by(token_hash=digest(push_token))
    rows_changed(named.where(_signed_in_as(customer.id)))


def push(notice: Notice) -> None:
    """A job for each device, so that one that fails does not repeat the others."""
    if config.fcm_credentials_file:
        for device in devices_of(notice.customer_id):
            enqueue(deliver, {"notice_id": notice.id, "device_id": device.id})


@job("push.deliver")
def deliver(notice_id: int, device_id: int) -> None:
    notice = db.session.get(Notice, notice_id)
    if notice is None or notice.read_at or notice.created_at < clock.now() - STALE_AFTER:
        return
    # By now the phone may have been signed out, or be someone else's.
    still_theirs = select(PushDevice.push_token).where(_signed_in_as(notice.customer_id))
    token = db.session.scalar(still_theirs.where(PushDevice.id == device_id))
    if token is None or not config.fcm_credentials_file:
        return
    about = notice.data | {"notification_id": notice.id, "kind": notice.kind, "path": notice.path}
    try:
        fcm.send(token, notice.title, notice.body, about)
    except fcm.DeadToken:
        with transaction():
            rows_changed(delete(PushDevice).filter_by(id=device_id))


def _signed_in_as(customer_id: int) -> ColumnElement[bool]:
    theirs = select(Login.id).filter_by(realm=Realm.CUSTOMER, account_id=customer_id)
    return PushDevice.login_id.in_(theirs.where(Login.expires_at > clock.now()))


@belongings.records_of.add
def _records(customer: Customer) -> belongings.Records:
    devices = devices_of(customer.id)
    return {
        "devices": [{"platform": one.platform, "created_at": one.created_at} for one in devices]
    }
