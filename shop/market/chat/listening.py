"""Who may hold a socket. It belongs to a login, and lasts no longer than that does."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from itsdangerous import BadData, URLSafeTimedSerializer
from sqlalchemy import ColumnElement, Select, bindparam, func, or_, select

from shop.accounts.models import Customer
from shop.auth.models import Channel, Login, Realm
from shop.core import clock
from shop.core.database import db
from shop.core.errors import Unauthorized
from shop.core.reading import among, prepared, read_rows
from shop.core.runtime import config
from shop.core.tokens import digest
from shop.market.chat.models import ChatEvent

TICKET_SECONDS = 60


@dataclass
class Listener:
    login_id: int
    customer_id: int
    last_event_id: int


def issue_ticket(browser_token: str) -> str:
    """For a page's script, which must never see the login's own token."""
    return _signer().dumps(_login_id(browser_token, Channel.BROWSER))


def listener_with_ticket(ticket: str) -> Listener:
    try:
        return _listener(_signer().loads(ticket, max_age=TICKET_SECONDS))
    except BadData:
        raise Unauthorized from None


def listener_with_token(api_token: str) -> Listener:
    """It outlives that token if the client refreshes it in time."""
    return _listener(_login_id(api_token, Channel.API))


def customer_behind(listener: Listener) -> Customer:
    return db.session.get_one(Customer, _listener(listener.login_id).customer_id)


def still_listening(login_ids: Collection[int]) -> dict[int, Listener]:
    """Those of the logins that are still good, as they stand now.

    One statement says both that a login is good and how far its events go, so no event that
    followed a ban or a sign-out is ever among them.
    """
    rows = read_rows(_standing(), login_ids=list(login_ids), now=clock.now())
    return {login: Listener(login, customer, last or 0) for login, customer, last in rows}


@prepared
def _standing() -> Select[int, int, Any]:
    now: ColumnElement[Any] = bindparam("now", type_=Login.expires_at.type)
    last = select(func.max(ChatEvent.id)).where(ChatEvent.customer_id == Customer.id)
    return (
        select(Login.id, Customer.id, last.scalar_subquery())
        .join_from(Login, Customer, Customer.id == Login.account_id)
        .where(among(Login.id, "login_ids"), Login.realm == Realm.CUSTOMER, Customer.is_active)
        .where(Login.expires_at > now)
        .where(or_(Login.token_expires_at.is_(None), Login.token_expires_at > now))
    )


def _listener(login_id: int) -> Listener:
    if listener := still_listening([login_id]).get(login_id):
        return listener
    raise Unauthorized


def _login_id(token: str, channel: Channel) -> int:
    named = select(Login.id).filter_by(token_hash=digest(token), channel=channel)
    if login_id := db.session.scalar(named):
        return login_id
    raise Unauthorized


def _signer() -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(config.secret_key, salt="chat-ticket")
