"""Logins are random tokens, stored hashed, so any of them can be ended from the server."""

from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from sqlalchemy import Select, bindparam, delete, or_, select

from shop.auth.models import Account, Channel, Login, Realm
from shop.core import clock
from shop.core.columns import Moment
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import NotFound
from shop.core.i18n import _
from shop.core.outbox import job
from shop.core.reading import prepared
from shop.core.tokens import digest, new_token

A = TypeVar("A", bound=Account)

LIFETIMES = {Realm.CUSTOMER: timedelta(days=90), Realm.STAFF: timedelta(days=14)}
MOST_LISTED = 100


@dataclass(frozen=True)
class Device:
    channel: Channel
    ip_address: str = ""
    user_agent: str = ""


@atomic
def start_login(account: Account, device: Device) -> str:
    token = new_token()
    login = Login(
        realm=account.realm,
        account_id=account.id,
        channel=device.channel,
        token_hash=digest(token),
        ip_address=device.ip_address,
        user_agent=device.user_agent,
        expires_at=clock.now() + LIFETIMES[account.realm],
    )
    db.session.add(login)
    return token


def account_for(kind: type[A], token: str, channel: Channel) -> A | None:
    asked = {"token_hash": digest(token), "now": clock.now()}
    return db.session.scalar(_holder_of_token(kind, channel), asked)


@prepared
def _holder_of_token(kind: type[A], channel: Channel) -> Select[A]:
    now = bindparam("now", type_=Moment)
    return (
        select(kind)
        .join(Login, Login.account_id == kind.id)
        .where(Login.token_hash == bindparam("token_hash"), Login.expires_at > now)
        .where(or_(Login.token_expires_at.is_(None), Login.token_expires_at > now))
        .where(Login.realm == kind.realm, Login.channel == channel, kind.is_active)
    )


def active_logins(account: Account) -> list[Login]:
    theirs = select(Login).filter_by(realm=account.realm, account_id=account.id)
    newest = theirs.where(Login.expires_at > clock.now()).order_by(Login.id.desc())
    return list(db.session.scalars(newest.limit(MOST_LISTED)))


@atomic
def end_login_by_id(account: Account, login_id: int) -> None:
    theirs = delete(Login).filter_by(realm=account.realm, account_id=account.id)
    if not rows_changed(theirs.filter_by(id=login_id)):
        raise NotFound("login_not_found", _("Login not found"))


@atomic
def end_login(token: str) -> None:
    rows_changed(delete(Login).where(Login.token_hash == digest(token)))


@atomic
def end_all_logins(account: Account, *, but: str = "") -> None:
    theirs = delete(Login).filter_by(realm=account.realm, account_id=account.id)
    rows_changed(theirs.where(Login.token_hash != digest(but)))


@job("logins.tidy", every=timedelta(hours=6))
@atomic
def forget_expired_logins() -> None:
    rows_changed(delete(Login).where(Login.expires_at <= clock.now()))
