"""How much is waiting for a moderator."""

from typing import NamedTuple

from sqlalchemy import func, select

from shop.core.database import db
from shop.core.i18n import STAFF_LANGUAGE, _, speaking
from shop.core.runtime import config
from shop.market.listings.models import SellerListing
from shop.market.moderation import listings
from shop.market.moderation.models import Complaint, ReportStatus
from shop.market.sellers.models import Seller
from shop.reports.dashboard import Chore, other_chores
from shop.staff.models import Staff
from shop.staff.roles import Permission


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


@other_chores.add
def _queues_with_work(staff: Staff) -> list[Chore]:
    if not (config.marketplace and staff.can(Permission.MODERATION)):
        return []
    with speaking(STAFF_LANGUAGE):
        labels = (_("Sellers to approve"), _("Listings to check"), _("Reports to answer"))
    return [
        Chore(name, label, f"/admin/market/{name}", waiting)
        for name, label, waiting in zip(Queues._fields, labels, count_queues(), strict=True)
        if waiting
    ]
