"""Something for the moderator's queues: an application and two reports."""

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import atomic, db
from shop.market.listings.models import SellerListing
from shop.market.moderation.reporting import NewReport, file_report
from shop.market.sellers.profiles import SellerApplication, apply_to_sell

APPLICATION = {
    "kind": "business",
    "business_name": "Kemi's Kitchenware",
    "location_city": "Lagos",
    "location_district": "Surulere",
    "bio": "Sample data: an invented applicant, who sells pots, pans and mortars.",
}


@atomic
def seed_moderation() -> None:
    applicant = _customer("Kemi Ojo", "kemi.applicant@example.com")
    apply_to_sell(applicant, SellerApplication.parse(APPLICATION))
    reporter = _customer("Sani Musa", "sani.reporter@example.com")
    shown = select(SellerListing).where(SellerListing.public()).order_by(SellerListing.id)
    first, *_others, last = db.session.scalars(shown)
    for kind, target_id, reason, words in (
        ("listing", first.id, "unavailable", "Sample data: the seller says it is already sold."),
        ("seller", last.seller_id, "no_show", "Sample data: I waited an hour and nobody came."),
    ):
        given = {
            "target_type": kind,
            "target_id": target_id,
            "reason": reason,
            "description": words,
        }
        file_report(reporter, NewReport.parse(given))


def _customer(name: str, email: str) -> Customer:
    customer = Customer(name=name, email=email, email_verified_at=clock.now())
    db.session.add(customer)
    db.session.flush()
    return customer
