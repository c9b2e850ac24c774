"""The categories as shoppers see them: a tree that is read once for each edition."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import quote

from sqlalchemy import select

from shop.catalog.edition import remembered
from shop.catalog.models import Category
from shop.core.database import db
from shop.core.text import fold


@dataclass(eq=False)
class Branch:
    id: int
    parent_id: int | None
    name: str
    slug: str
    description: str
    icon: str
    position: int
    lineage: list["Branch"] = field(default_factory=list, repr=False)  # From the top to this one.
    children: list["Branch"] = field(default_factory=list, repr=False)

    @cached_property
    def path(self) -> str:
        return f"/categories/{quote(self.slug)}"

    @cached_property
    def family(self) -> tuple[int, ...]:
        """Its own id, and those of all the categories under it."""
        return (self.id, *(each for child in self.children for each in child.family))


class Menu:
    def __init__(self, branches: Iterable[Branch]) -> None:
        self._under: dict[int | None, list[Branch]] = defaultdict(list)
        for branch in sorted(branches, key=lambda each: (each.position, fold(each.name), each.id)):
            self._under[branch.parent_id].append(branch)
        self.top = self._under[None]
        self.branches = list(self._join(self.top, []))  # Each one before those under it.
        self.by_id: dict[int | None, Branch] = {each.id: each for each in self.branches}
        self.by_slug = {each.slug: each for each in self.branches}

    def _join(self, branches: list[Branch], above: list[Branch]) -> Iterator[Branch]:
        for branch in branches:
            branch.lineage, branch.children = [*above, branch], self._under[branch.id]
            yield branch
            yield from self._join(branch.children, branch.lineage)


@remembered(1)
def category_menu() -> Menu:
    query = select(
        Category.id,
        Category.parent_id,
        Category.name,
        Category.slug,
        Category.description,
        Category.icon,
        Category.position,
    )
    return Menu(Branch(*row) for row in db.session.execute(query))
