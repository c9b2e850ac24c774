from xml.etree import ElementTree

from sqlalchemy import select

from shop.auth.passwords import password_matches
from shop.catalog.models import Category, Product
from shop.content.pages import published_pages
from shop.core.database import db, transaction
from shop.core.runtime import RESOURCES
from shop.core.store import Store
from shop.demo.owner import renew_owner
from shop.demo.seed import seed
from shop.shipping.zones import all_zones
from shop.staff.models import Staff

PICTURES = sorted((RESOURCES / "static/demo").glob("*.svg"))


def test_the_sample_store(configure):
    configure(marketplace=False)
    seed()
    products = db.session.scalars(select(Product)).all()
    variants = [variant for product in products for variant in product.variants]
    depths = [len(category.lineage) for category in db.session.scalars(select(Category))]
    assert (len(products), depths.count(1), max(depths)) == (36, 6, 3)
    assert len({variant.sku for variant in variants}) == len(variants)
    assert all(0 < each.cost_price < each.price and each.weight_grams for each in variants)
    assert all(each.compare_at_price > each.price for each in variants if each.compare_at_price)
    assert sum(not any(each.available for each in product.variants) for product in products) == 2

    [cloth] = [product for product in products if product.name == "Àdìrẹ Ẹlẹ́kọ Indigo Cloth"]
    offers = [(each.title, each.price, each.on_hand) for each in cloth.variants]
    assert offers == [("3 yards", 18_500_00, 14), ("5 yards", 29_500_00, 9)]

    used = [Store.load().logo_url] + [image.url for each in products for image in each.images]
    assert sorted(used) == sorted(f"/static/demo/{path.name}" for path in PICTURES)
    assert len(all_zones()) == 4
    assert [page.slug for page in published_pages()] == ["about", "delivery", "returns", "privacy"]


def test_pictures_are_small_and_square():
    for path in PICTURES:
        picture = ElementTree.parse(path).getroot()
        assert picture.get("width") == picture.get("height"), path.name
        assert path.stat().st_size < 4500, path.name


def test_each_start_lets_the_owner_in_with_a_new_password():
    first = renew_owner()
    owner = db.session.scalars(select(Staff)).one()
    with transaction():
        owner.is_active, owner.totp_enabled_at = False, owner.created_at
    second = renew_owner()
    assert (owner.is_active, owner.totp_enabled) == (True, False)
    assert password_matches(second, owner.password_hash)
    assert not password_matches(first, owner.password_hash)
