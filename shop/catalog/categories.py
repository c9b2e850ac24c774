"""Adding, changing, ordering and deleting categories."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select, update

from shop.catalog.inputs import OptionalId
from shop.catalog.listing import refresh_listings
from shop.catalog.lock import lock_catalog
from shop.catalog.models import STORES_OWN, Category, Product
from shop.catalog.ordering import NewOrder, in_order
from shop.catalog.slugs import free_category_slug
from shop.core.database import atomic, db, rows_changed
from shop.core.errors import Invalid, NotFound
from shop.core.i18n import _
from shop.core.inputs import Changes, Input, Name, Text
from shop.core.text import fold, slugify
from shop.staff.audit import audit
from shop.staff.models import Staff

MAX_DEPTH = 3


class NewCategory(Input):
    name: Name
    parent_id: OptionalId = None
    description: Annotated[str, Text(2000, required=False, multiline=True)] = ""
    icon: Annotated[str, Text(16, required=False)] = Field(
        "", description="An emoji, shown before its name.", examples=["🚗"]
    )


class CategoryChanges(Changes, NewCategory):
    """A new name leaves the address as it is, so that shared links keep working."""

    slug: Name


def category_tree(top: Category | None = None) -> list[Category]:
    """Every category, or every one below `top`, each followed by those inside it."""
    children = defaultdict(list)
    for category in db.session.scalars(select(Category).order_by(Category.position, Category.id)):
        children[category.parent_id].append(category)

    def below(parent_id: int | None) -> Iterator[Category]:
        for child in children[parent_id]:
            yield child
            yield from below(child.id)

    return list(below(top.id if top else None))


def product_counts(tree: Sequence[Category]) -> dict[int, int]:
    """How many products each holds, with hidden ones and those in the categories inside it."""
    query = select(Product.category_id, func.count()).group_by(Product.category_id)
    query = query.where(Product.status.in_(STORES_OWN))
    direct = {category_id: total for category_id, total in db.session.execute(query)}  # noqa: C416
    counts: Counter[int] = Counter()
    for category in tree:
        counts.update({above.id: direct.get(category.id, 0) for above in category.lineage})
    return counts


def find_category(category_id: int) -> Category:
    if category := db.session.get(Category, category_id):
        return category
    raise NotFound("category_not_found", _("Category not found"))


def chosen_category(category_id: int | None, field: str = "category_id") -> Category | None:
    category = db.session.get(Category, category_id) if category_id else None
    if category_id and category is None:
        raise Invalid(**{field: _("There is no such category.")})
    return category


def top_category_named(staff: Staff | None, name: str) -> Category:
    return _child_named(None, name) or create_category(staff, NewCategory(name=name))


@atomic
def create_category(staff: Staff | None, new: NewCategory) -> Category:
    lock_catalog()
    parent = chosen_category(new.parent_id, "parent_id")
    _require_depth(parent, levels=1)
    _require_unused_name(parent, new.name)
    category = Category(
        name=new.name,
        slug=free_category_slug(new.name),
        description=new.description,
        icon=new.icon,
        position=_next_position(parent),
        parent=parent,
    )
    db.session.add(category)
    db.session.flush()
    audit(staff, "category.created", category.id, category.name, after=_snapshot(category))
    return category


@atomic
def change_category(staff: Staff | None, category_id: int, changes: CategoryChanges) -> Category:
    lock_catalog()
    category = find_category(category_id)
    before, given = _snapshot(category), changes.given()
    name = given.get("name", category.name)
    parent = chosen_category(given.get("parent_id", category.parent_id), "parent_id")
    if parent is not category.parent or fold(name) != fold(category.name):
        _require_unused_name(parent, name)
    if parent is not category.parent:
        _move(category, parent)
    if given.get("slug", category.slug) != category.slug:
        _readdress(category, given["slug"])
    category.name, category.description = name, given.get("description", category.description)
    category.icon = given.get("icon", category.icon)
    audit(staff, "category.updated", category.id, name, before=before, after=_snapshot(category))
    return category


@atomic
def reorder_categories(staff: Staff | None, order: NewOrder) -> None:
    """`order` lists all the categories that share one parent."""
    lock_catalog()
    first = chosen_category(order.ids[0], "ids")
    parent = first.parent if first else None
    siblings = _children(parent)
    ordered = in_order(siblings, order)
    for position, category in enumerate(ordered):
        category.position = position
    audit(
        staff,
        "category.reordered",
        parent.id if parent else None,
        parent.name if parent else _("Top categories"),
        before={"order": [each.name for each in siblings]},
        after={"order": [each.name for each in ordered]},
    )


@atomic
def shift_category(staff: Staff | None, category_id: int, places: int) -> None:
    """Move it among its siblings, stopping at either end."""
    lock_catalog()
    ids = [each.id for each in _children(find_category(category_id).parent)]
    place = ids.index(category_id)
    ids.insert(max(0, place + places), ids.pop(place))
    reorder_categories(staff, NewOrder(ids=ids))


@atomic
def delete_category(staff: Staff | None, category_id: int) -> None:
    """Its products and the categories inside it move up to its parent."""
    lock_catalog()
    category = find_category(category_id)
    audit(staff, "category.deleted", category.id, category.name, before=_snapshot(category))
    affected = db.session.scalars(select(Product.id).filter_by(category_id=category.id)).all()
    start = _next_position(category.parent)
    for position, child in enumerate(_children(category), start):
        child.parent, child.position = category.parent, position
    products = update(Product).filter_by(category_id=category.id)
    rows_changed(products.values(category_id=category.parent_id))
    refresh_listings(affected)
    db.session.delete(category)


def _move(category: Category, parent: Category | None) -> None:
    if parent and category in parent.lineage:
        raise Invalid(parent_id=_("A category cannot go inside itself."))
    deepest = max(len(each.lineage) for each in [category, *category_tree(category)])
    _require_depth(parent, levels=deepest - len(category.lineage) + 1)
    category.position = _next_position(parent)
    category.parent = parent


def _readdress(category: Category, typed: str) -> None:
    slug = slugify(typed)
    if slug != category.slug and free_category_slug(slug) != slug:
        raise Invalid(slug=_("Choose another address. It needs a letter, and must be unused."))
    category.slug = slug


def _children(parent: Category | None) -> Sequence[Category]:
    query = select(Category).filter_by(parent_id=parent.id if parent else None)
    return db.session.scalars(query.order_by(Category.position, Category.id)).all()


def _child_named(parent: Category | None, name: str) -> Category | None:
    return next((each for each in _children(parent) if fold(each.name) == fold(name)), None)


def _next_position(parent: Category | None) -> int:
    return max((each.position + 1 for each in _children(parent)), default=0)


def _require_depth(parent: Category | None, levels: int) -> None:
    if parent and len(parent.lineage) + levels > MAX_DEPTH:
        raise Invalid(parent_id=_("Categories go at most %(n)d levels deep.", n=MAX_DEPTH))


def _require_unused_name(parent: Category | None, name: str) -> None:
    if _child_named(parent, name):
        raise Invalid(name=_("There is already a category with this name here."))


def _snapshot(category: Category) -> dict[str, object]:
    return {
        "name": category.name,
        "slug": category.slug,
        "parent": category.parent.path if category.parent else None,
        "description": category.description,
        "icon": category.icon,
    }
