"""Mail me when it is back. Anyone can type any address, so asking sends nothing and is limited."""

from datetime import timedelta

from sqlalchemy import delete, or_, select, update

from shop.accounts.models import Customer
from shop.catalog.cards import product_path
from shop.catalog.models import Product, ProductStatus, Variant
from shop.core import clock
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Conflict, Invalid, NotFound
from shop.core.i18n import _, current_language, speaking
from shop.core.inputs import Email, Id, Input
from shop.core.money import format_money
from shop.core.outbox import job
from shop.core.runtime import store_link
from shop.core.store import Store
from shop.inventory.stock import units_held
from shop.notifications.mail import Letter, send_mail
from shop.shoppers.models import RestockRequest
from shop.shoppers.recipients import Mailing, lock_recipient, unsubscribe_link

MOST_FROM_ANYONE = 5
MOST_FROM_OWNER = 50
COUNTS_AFTER_MAILING = timedelta(days=7)
LONGEST_WAIT = timedelta(days=180)
BATCH = 200


class NewRestockRequest(Input):
    variant_id: Id
    email: Email


@atomic
def ask_for_restock_mail(given: NewRestockRequest, customer: Customer | None) -> Variant:
    """Asking again while a request waits changes nothing."""
    variant = _sold_out(given.variant_id)
    recipient = lock_recipient(given.email)
    is_owner = customer is not None and customer.email == given.email
    if is_owner:
        recipient.unsubscribed = [
            each for each in recipient.unsubscribed if each != Mailing.RESTOCK
        ]
    theirs = db.session.scalars(select(RestockRequest).filter_by(recipient_id=recipient.id)).all()
    if any(each.variant_id == variant.id and each.mailed_at is None for each in theirs):
        return variant
    if is_owner and len(theirs) >= MOST_FROM_OWNER:
        raise Invalid(email=_("You can wait for %(n)d things at a time.", n=MOST_FROM_OWNER))
    is_closed = Mailing.RESTOCK in recipient.unsubscribed or len(theirs) >= MOST_FROM_ANYONE
    if is_closed and not is_owner:
        raise Invalid(email=_("To get more of these emails, sign in with this address first."))
    request = RestockRequest(recipient=recipient, variant=variant, email=given.email)
    request.language = current_language().code
    db.session.add(request)
    return variant


@job("restock.mail", every=timedelta(minutes=5), lease=timedelta(minutes=5))
def mail_those_waiting() -> None:
    due = (
        select(RestockRequest.id, RestockRequest.email)
        .join(Variant)
        .join(Product)
        .where(RestockRequest.mailed_at.is_(None), Variant.archived_at.is_(None))
        .where(Product.status == ProductStatus.ACTIVE)
        .where(or_(~Variant.track_stock, Variant.on_hand > units_held(Variant.id)))
    )
    for request_id, email in db.session.execute(due.order_by(RestockRequest.id).limit(BATCH)).all():
        _mail(request_id, email)


@job("restock.tidy", every=timedelta(hours=12))
@atomic
def forget_old_requests() -> None:
    answered = RestockRequest.mailed_at < clock.now() - COUNTS_AFTER_MAILING
    stale = RestockRequest.created_at < clock.now() - LONGEST_WAIT
    rows_changed(delete(RestockRequest).where(answered | stale))


def _sold_out(variant_id: int) -> Variant:
    variant = db.session.get(Variant, variant_id)
    if variant is None or not (variant.product.is_active and variant.for_sale):
        raise NotFound("product_not_found", _("Product not found"))
    if variant.available != 0:
        detail = _("Good news: %(name)s is in stock now.", name=variant.full_name)
        raise Conflict("in_stock", _("This is in stock"), detail=detail)
    return variant


@atomic
def _mail(request_id: int, email: str) -> None:
    waiting = update(RestockRequest).filter_by(id=request_id, mailed_at=None)
    if not rows_changed(waiting.values(mailed_at=clock.now())):
        return
    request = db.session.get_one(RestockRequest, request_id)
    with speaking(request.language):
        send_mail(email, _letter(request))


def _letter(request: RestockRequest) -> Letter:
    variant, store = request.variant, Store.load()
    page = f"{product_path(variant.product.slug)}?variant={variant.id}"
    return Letter(
        subject=_("%(name)s is back in stock", name=variant.full_name),
        paragraphs=[_("You asked %(store)s to tell you when this was back.", store=store.name)],
        rows=[(variant.full_name, format_money(variant.price, store.currency))],
        button=(_("See it"), store_link(page)),
        footnotes=[_("We have not set one aside, and will not write about it again.")],
        unsubscribe_url=unsubscribe_link(request.recipient, Mailing.RESTOCK),
    )
