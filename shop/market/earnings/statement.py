"""Reading the ledger."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import selectinload

from shop.core.database import db
from shop.core.inputs import Blankable
from shop.core.paging import Page, Paging, paginate
from shop.market.earnings.balances import entries_of
from shop.market.earnings.models import REVERSALS, Entry, EntryKind
from shop.market.sellers.models import Seller
from shop.payments.settings import mode
from shop.reports.periods import Period


@dataclass(frozen=True)
class Summary:
    """`earned` + `written_off` - `paid` is the `balance`."""

    orders: int
    sales: int
    delivery: int
    commission: int
    refunds: int
    paid: int
    written_off: int

    @property
    def earned(self) -> int:
        return self.sales + self.delivery - self.commission - self.refunds

    @property
    def balance(self) -> int:
        return self.earned + self.written_off - self.paid


class Standing(StrEnum):
    OWED = "owed"
    IN_DEBT = "in_debt"


class BalanceSearch(Paging):
    standing: Annotated[Standing | None, Blankable] = None


@dataclass(frozen=True)
class SellerBalance:
    seller: Seller
    balance: int


def summary_of(seller: Seller) -> Summary:
    return _summarise(entries_of(seller.id))


def summary_over(period: Period) -> Summary:
    """All sellers together, in test and live mode alike, as the store's reports count."""
    return _summarise(period.covers(Entry.created_at))


def ledger_of(seller: Seller, paging: Paging) -> Page[Entry]:
    theirs = select(Entry).where(entries_of(seller.id)).options(selectinload(Entry.staff))
    return paginate(theirs.order_by(Entry.id.desc()), paging)


def entries_for_order(seller_id: int, order_id: int) -> Sequence[Entry]:
    theirs = select(Entry).filter_by(seller_id=seller_id, order_id=order_id)
    return db.session.scalars(theirs.order_by(Entry.id)).all()


def balances(search: BalanceSearch) -> Page[SellerBalance]:
    """Of the sellers who have sold anything, those furthest from zero first."""
    total = func.sum(Entry.amount)
    ids = select(Entry.seller_id).filter_by(mode=mode()).group_by(Entry.seller_id)
    if search.standing:
        ids = ids.having(total > 0 if search.standing is Standing.OWED else total < 0)
    page = paginate(ids.order_by(func.abs(total).desc(), Entry.seller_id), search)
    theirs = select(total).where(Entry.seller_id == Seller.id, Entry.mode == mode())
    rows = db.session.execute(
        select(Seller, theirs.scalar_subquery()).where(Seller.id.in_(page.items))
    )
    found = {seller.id: SellerBalance(seller, int(balance)) for seller, balance in rows}
    return Page([found[each] for each in page.items], page.current_page, page.per_page, page.total)


def _summarise(entries: ColumnElement[bool]) -> Summary:
    by_kind = select(Entry.kind, func.sum(Entry.amount), func.count()).where(entries)
    sums, counts = Counter[EntryKind](), Counter[EntryKind]()
    for kind, amount, count in db.session.execute(by_kind.group_by(Entry.kind)):
        sums[kind], counts[kind] = int(amount), count
    return Summary(
        orders=counts[EntryKind.SALE],
        sales=sums[EntryKind.SALE] + sums[EntryKind.COUPON],
        delivery=sums[EntryKind.DELIVERY],
        commission=-sums[EntryKind.COMMISSION],
        refunds=-sum(sums[kind] for kind in REVERSALS),
        paid=-(sums[EntryKind.SPLIT] + sums[EntryKind.PAID_BY_HAND] + sums[EntryKind.REPAID]),
        written_off=sums[EntryKind.WRITTEN_OFF],
    )
