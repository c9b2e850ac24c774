"""The requests that a seller wants to hear of, and the job that tells them."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache

from sqlalchemy import func, select, update

from shop.accounts.models import Customer
from shop.catalog.menu import Branch
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict, NotFound
from shop.core.i18n import _
from shop.core.outbox import enqueue, job
from shop.market.requests import telling
from shop.market.requests.finding import Interest, count_where, matching, take_turn
from shop.market.requests.models import BuyRequest, RequestAlert
from shop.market.sellers.finding import approved_seller
from shop.market.sellers.models import Seller
from shop.notices.models import Kind, Notice

MOST_ALERTS = 10
NOTICES_A_DAY = 20
SELLERS_AT_A_TIME = 100


def alerts_of(seller: Seller) -> Sequence[RequestAlert]:
    theirs = select(RequestAlert).filter_by(seller_id=seller.id)
    return db.session.scalars(theirs.order_by(RequestAlert.id.desc())).all()


@atomic
def add_alert(customer: Customer, wanted: Interest) -> RequestAlert:
    """Adding the same one again changes nothing."""
    take_turn(customer.id)
    seller, category = approved_seller(customer), wanted.chosen_category()
    terms = {
        "seller_id": seller.id,
        "category_id": category.id if category else None,
        "location_city": wanted.location_city,
        "search": wanted.search,
    }
    if same := db.session.scalar(select(RequestAlert).filter_by(**terms)):
        return same
    if len(alerts_of(seller)) >= MOST_ALERTS:
        detail = _("You can keep %(n)d alerts. Delete one first.", n=MOST_ALERTS)
        raise Conflict("alerts_full", _("Too many alerts"), detail=detail)
    alert = RequestAlert(**terms)
    db.session.add(alert)
    return alert


@atomic
def delete_alert(customer: Customer, alert_id: int) -> None:
    take_turn(customer.id)
    theirs = select(RequestAlert).filter_by(id=alert_id, seller_id=approved_seller(customer).id)
    if (alert := db.session.scalar(theirs)) is None:
        raise NotFound("alert_not_found", _("Alert not found"))
    db.session.delete(alert)


def announce_later(request: BuyRequest) -> None:
    if db.session.scalar(select(RequestAlert.id).limit(1)):
        request.announced_up_to = 0
        enqueue(announce, {"request_id": request.id})


@job("requests.announce", lease=timedelta(minutes=10))
def announce(request_id: int) -> None:
    """A batch of sellers at a time. The request records how far it has got."""
    this_one = BuyRequest.id == request_id

    @cache
    def is_match(category: Branch | None, city: str, search: str) -> bool:
        return bool(count_where(BuyRequest, this_one, *matching(category, city, search)))

    progress = select(BuyRequest.announced_up_to).where(this_one, BuyRequest.open())
    while (after := db.session.scalar(progress)) is not None:
        alerts = _next_alerts(after)
        keen = {it.seller_id for it in alerts if is_match(it.category, it.location_city, it.search)}
        _tell(request_id, keen, after, alerts[-1].seller_id if alerts else None)


def _next_alerts(after_seller_id: int) -> Sequence[RequestAlert]:
    whose = RequestAlert.seller_id
    sellers = select(whose).where(whose > after_seller_id).distinct().order_by(whose)
    ids = db.session.scalars(sellers.limit(SELLERS_AT_A_TIME)).all()
    return db.session.scalars(select(RequestAlert).where(whose.in_(ids)).order_by(whose)).all()


@atomic
def _tell(request_id: int, seller_ids: set[int], after: int, up_to: int | None) -> None:
    still_there = update(BuyRequest).filter_by(id=request_id, announced_up_to=after)
    if not rows_changed(still_there.values(announced_up_to=up_to)):
        return  # Another worker has told this batch.
    request = db.session.get_one(BuyRequest, request_id)
    told_today = select(func.count(Notice.id)).where(
        Notice.customer_id == Customer.id,
        Notice.kind == Kind.REQUEST,
        Notice.created_at > clock.now() - timedelta(days=1),
    )
    trading = select(Seller.customer_id).where(Seller.id.in_(seller_ids), Seller.trading())
    wanted = select(Customer).where(
        Customer.id.in_(db.session.scalars(trading).all()),
        Customer.id != request.buyer_id,
        told_today.scalar_subquery() < NOTICES_A_DAY,
    )
    for customer in db.session.scalars(wanted).all():
        telling.of_request(customer, request)
