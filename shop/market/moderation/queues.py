"""How much is waiting for a moderator."""

from typing import NamedTuple

from sqlalchemy import func, select

from shop.core.database import db
from shop.market.listings.models import SellerListing
from shop.market.moderation import listings
from shop.market.moderation.models import Complaint, ReportStatus
from shop.market.sellers.models import Seller


class Queues(NamedTuple):
    sellers: int
    listings: int
    reports: int

    @property
    def first_with_work(self) -> str:
        return next((name for name, waiting in self._asdict().items() if waiting), "sellers")


def count_queues() -> Queues:
    counts = (
        select(func.count(Seller.id)).where(Seller.waiting()),
        select(func.count(SellerListing.id)).where(listings.is_waiting()),
        select(func.count(Complaint.id)).where(Complaint.status == ReportStatus.PENDING),
    )
    return Queues(*db.session.execute(select(*(each.scalar_subquery() for each in counts))).one())
