"""Who is told what. Notices leave out people's own words, which may later be erased."""

from collections.abc import Callable

from shop.accounts.models import Customer
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.money import format_money
from shop.core.store import Store
from shop.market.requests.models import BuyRequest, Deal, Offer
from shop.notices.models import Kind
from shop.notices.sending import notify
from shop.notifications.alerts import notify_staff
from shop.notifications.models import Topic
from shop.orders import lifecycle
from shop.orders.models import Order


def of_request(seller: Customer, request: BuyRequest) -> None:
    notify(
        seller,
        Kind.REQUEST,
        lambda: _("A new request matches your alert"),
        request.path,
        body=request.title,
        request_id=request.id,
    )


def of_offer(offer: Offer) -> None:
    def title() -> str:
        price = format_money(offer.price, Store.load().currency)
        return _("You have a new offer of %(price)s", price=price)

    _about_offer(offer.request.buyer, offer, title, offer.request.path)


def of_withdrawal(offer: Offer) -> None:
    request = offer.request
    _about_offer(request.buyer, offer, lambda: _("A seller withdrew their offer"), request.path)


def of_rejection(offer: Offer) -> None:
    def title() -> str:
        return _("The request has closed, and your offer was not chosen")

    _about_offer(offer.seller.customer, offer, title, "/sell/offers")


def of_deal(deal: Deal) -> None:
    _about_deal(deal.seller.customer, deal, lambda: _("Your offer was accepted"))
    _about_deal(deal.buyer, deal, lambda: _("You have a deal"))


def of_payment(deal: Deal) -> None:
    _about_deal(deal.seller.customer, deal, lambda: _("The buyer has paid for your deal"))


def of_completion(deal: Deal) -> None:
    _about_deal(deal.seller.customer, deal, lambda: _("The buyer has completed your deal"))


def of_cancellation(deal: Deal) -> None:
    _about_deal(deal.seller.customer, deal, lambda: _("The buyer has cancelled your deal"))


@speaking(STAFF_LANGUAGE)
def staff_of_money_held(deal: Deal, order: Order) -> None:
    message = _(
        "Deal %(deal)d was cancelled after %(amount)s was paid. Ask the seller whether the goods "
        "changed hands, then refund order #%(number)s.",
        deal=deal.id,
        amount=format_money(order.net_paid, order.currency),
        number=order.number,
    )
    lifecycle.note(order, "deal_cancelled", message, public=False)
    notify_staff(Topic.REFUND_NEEDS_ATTENTION, message, order_id=order.id)


def _about_offer(customer: Customer, offer: Offer, title: Callable[[], str], path: str) -> None:
    ids = {"request_id": offer.request_id, "offer_id": offer.id}
    notify(customer, Kind.OFFER, title, path, body=offer.request.title, **ids)


def _about_deal(customer: Customer, deal: Deal, title: Callable[[], str]) -> None:
    notify(customer, Kind.DEAL, title, deal.path, body=deal.request.title, deal_id=deal.id)
