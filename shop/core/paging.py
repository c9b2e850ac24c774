from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm.interfaces import ORMOption

from shop.core.database import Model, db
from shop.core.inputs import Input, Whole

T = TypeVar("T")
M = TypeVar("M", bound=Model)

PageNumber = Annotated[int, Whole(1, 1_000_000)]
PageSize = Annotated[int, Whole(1, 100)]


class Paging(Input):
    page: PageNumber = 1
    per_page: PageSize = 20

    @property
    def skipped(self) -> int:
        return (self.page - 1) * self.per_page


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    current_page: int
    per_page: int
    total: int

    @property
    def total_pages(self) -> int:
        return -(-self.total // self.per_page)


def paginate(query: Select[T], paging: Paging, counted: Select[Any] | None = None) -> Page[T]:
    """One page of the query, whose order must end in a unique column to be stable.

    `counted` has as many rows, without whatever the query needs only to sort or show them.
    """
    skipped = paging.skipped
    items = db.session.scalars(query.limit(paging.per_page).offset(skipped)).unique().all()
    if len(items) < paging.per_page and (items or not skipped):
        total = skipped + len(items)  # The last page tells the total without a count.
    else:
        everything = (query if counted is None else counted).order_by(None).subquery()
        total = db.session.execute(select(func.count()).select_from(everything)).scalar_one()
    return Page(items, paging.page, paging.per_page, total)


def paginate_by_id(
    query: Select[M],
    paging: Paging,
    *loading: ORMOption,
    counted: Select[M] | None = None,
    in_one_pass: bool = False,
) -> Page[M]:
    """Finds the page's ids first, so that a long search or sort need not carry whole rows.

    `in_one_pass` counts while it finds them, for a query that is dear however few rows it gives.
    """
    model = query.column_descriptions[0]["entity"]

    def ids(rows: Select[M]) -> Select[Any]:
        return rows.with_only_columns(model.id, maintain_column_froms=True)

    page = _counting_as_it_goes(ids(query), paging) if in_one_pass else None
    page = page or paginate(ids(query), paging, None if counted is None else ids(counted))
    whole = select(model).where(model.id.in_(page.items)).options(*loading)
    found = {row.id: row for row in db.session.scalars(whole)}
    rows = [found[each] for each in page.items if each in found]
    return Page(rows, page.current_page, page.per_page, page.total)


def _counting_as_it_goes(ids: Select[int], paging: Paging) -> Page[int] | None:
    """None past the last page, where there is no row to carry the count."""
    counting = ids.add_columns(func.count().over()).limit(paging.per_page).offset(paging.skipped)
    rows = db.session.execute(counting).all()
    if paging.skipped and not rows:
        return None
    return Page([row[0] for row in rows], paging.page, paging.per_page, rows[0][1] if rows else 0)
