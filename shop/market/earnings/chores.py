"""Sellers whom the store owes money are on staff's list of things to do."""

from sqlalchemy import func, select

from shop.core.database import db
from shop.core.i18n import _
from shop.core.runtime import config
from shop.market.earnings.models import Entry
from shop.payments.settings import mode
from shop.reports.dashboard import Chore, other_chores
from shop.staff.models import Staff
from shop.staff.roles import Permission


@other_chores.add
def _sellers_owed(staff: Staff) -> list[Chore]:
    if not (config.marketplace and staff.can(Permission.MONEY)):
        return []
    ledgers = select(Entry.seller_id).filter_by(mode=mode()).group_by(Entry.seller_id)
    owed = ledgers.having(func.sum(Entry.amount) > 0).subquery()
    count = db.session.execute(select(func.count()).select_from(owed)).scalar_one()
    path = "/admin/market/earnings?standing=owed"
    return [Chore("sellers_owed", _("Sellers you owe"), path, count)] if count else []
