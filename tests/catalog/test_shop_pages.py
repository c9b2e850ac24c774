import re
from html import unescape

import pytest
from playwright.sync_api import expect
from sqlalchemy import update

from shop.catalog.models import Category, FormerSlug, ProductImage, ProductStatus
from shop.core.database import rows_changed, transaction
from shop.core.store import Store
from shop.pricing.tax import TaxSettings
from shop.shipping.estimate import DeliverySummary
from tests.support.application import recorded_sql
from tests.support.factories import change, make_category, make_product, naira, saved

SIZES = [
    {"title": "S", "quantity": 0},
    {"title": "M", "price": naira(5000)},
    {"title": "L", "price": naira(6000), "compare_at_price": naira(8000), "quantity": 2},
]


def shown(response):
    return [
        unescape(name) for name in re.findall('class="product-name"[^>]*>(.*?)<', response.text)
    ]


def test_an_empty_store_has_a_home_page(client):
    assert "We are stocking the shelves" in client.get("/").text
    assert "Nothing here yet" in client.get("/products").text


def test_the_home_page_shows_what_is_new_and_what_is_on_sale(client):
    make_product("Old", variants=[{"compare_at_price": naira(9000)}])
    make_product("New")
    make_product("Sold out", quantity=0)

    home = client.get("/")

    assert shown(home) == ["New", "Old", "Sold out", "Old"]
    assert "50% off" in home.text


def test_a_category_includes_those_under_it(client):
    fabric = make_category("Fabric", slug="aṣọ")
    lace = make_category("Lace", slug="lace", parent_id=fabric.id)
    make_product("Ankara", category_id=fabric.id)
    make_product("Cord", category_id=lace.id)
    make_product("Garri")

    page = client.get("/categories/aṣọ?in_stock=true")

    assert shown(page) == ["Cord", "Ankara"]
    assert 'href="/categories/lace?in_stock=true"' in page.text
    assert client.get("/categories/nothing").status_code == 404


def test_a_former_address_redirects_for_good(client):
    product = make_product(slug="绿茶")
    saved(FormerSlug(product_id=product.id, slug="tea"))

    moved = client.get("/products/tea?variant=7")

    assert (moved.status_code, moved.location) == (301, "/products/%E7%BB%BF%E8%8C%B6?variant=7")
    assert client.get(moved.location).status_code == 200
    change(product, status=ProductStatus.INACTIVE)
    assert client.get("/products/tea").status_code == client.get(moved.location).status_code == 404


def test_the_picker_starts_on_a_variant_that_can_be_bought(client):
    product = make_product(variants=SIZES, slug="shirt")
    small, medium, large = (str(variant.id) for variant in product.variants)

    def picker(query=""):
        page = client.get(f"/products/shirt{query}").text
        return dict(re.findall(r'name="variant_id" value="(\d+)" required ?(\w*)', page))

    assert picker() == picker("?variant=x") == {small: "disabled", medium: "checked", large: ""}
    assert picker(f"?variant={large}") == {small: "disabled", medium: "", large: "checked"}


def test_many_variants_become_a_menu(client):
    make_product(variants=[{"title": str(n), "quantity": n} for n in range(17)], slug="shoe")

    page = client.get("/products/shoe").text

    assert page.count("<option") == 17
    assert "disabled>0 · Sold out</option>" in page


def test_a_sold_out_product_cannot_be_added(client):
    make_product(quantity=0, slug="shirt")

    page = client.get("/products/shirt").text

    assert "disabled>Sold out</button>" in page
    assert "Add to cart" not in page


def test_the_product_page_tells_of_delivery_rating_and_whatsapp(client):
    Store.change(whatsapp="+2348031234567")
    terms = {"fee": naira(1500), "free_from": naira(50_000), "min_days": 1, "max_days": 3}
    DeliverySummary.change(estimate=terms | {"pickup": True, "delivers": True})
    TaxSettings.change(enabled=True)
    make_product("Tea & Co", slug="tea", rating_count=4, rating_sum=17)

    page = client.get("/products/tea").text

    for wanted in ("Delivery from ₦1,500", "1–3 days", "₦50,000", "Pickup available", " 4.3"):
        assert wanted in page
    assert "VAT (7.5%) is added at checkout." in page
    assert "https://wa.me/2348031234567?text=Hello" in page
    assert "https://wa.me/?text=Tea%20%26%20Co%20http" in page


def test_only_the_sanitised_description_is_markup(client):
    nasty = "</script><i>x"
    category = make_category(nasty, slug="c", description=nasty)
    values = {"description": nasty, "tags": [nasty], "specifications": {nasty: nasty}}
    make_product(nasty, slug="a", category_id=category.id, variants=[{"title": nasty}], **values)
    make_product(slug="b", description="Plain", description_html="<p>Rich</p>")

    for path in ("/", "/products/a", "/categories/c", f"/search?q={nasty}&tags={nasty}"):
        assert "<i>" not in client.get(path).text
    assert "<p>Rich</p>" in client.get("/products/b").text


def test_a_bad_filter_is_explained_and_the_others_still_apply(client):
    make_product("Cheap", naira(100))
    make_product("Dear", naira(5000))

    page = client.get("/products?min_price=lots&max_price=1,000")

    assert (page.status_code, shown(page)) == (400, ["Cheap"])
    assert 'value="lots"' in page.text
    assert "Must be an amount" in page.text
    for query in ("q=%00", "q=" + "a" * 300, "page=0", "sort_by=x", "category_id=x"):
        assert client.get(f"/search?{query}").status_code == 400


def test_the_search_page_says_what_it_searched_for(client):
    make_product("Samsung TV")

    assert "Results for “samsung”" in client.get("/search?q=samsng").text
    assert "We could not find that" in client.get("/search?q=_").text
    assert "past the last page" in client.get("/search?q=tv&page=2").text


def test_a_change_to_a_category_shows_at_once_however_it_is_made(client):
    category = make_category("Fabric")
    assert ">Fabric<" in client.get("/").text

    change(category, name="Cloth")
    assert ">Cloth<" in client.get("/").text

    with transaction():
        rows_changed(update(Category).values(name="Textiles"))
    assert ">Textiles<" in client.get("/").text

    def rename_and_fail():
        with transaction():
            change(category, name="Mistake")
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        rename_and_fail()
    assert ">Textiles<" in client.get("/").text


def test_pages_take_few_statements_and_write_nothing(client):
    top = make_category(slug="fabric")
    under = make_category("Lace", parent_id=top.id)
    for number in range(6):
        product = make_product(variants=SIZES, category_id=under.id, slug=f"shirt-{number}")
        saved(ProductImage(product_id=product.id, url="/front.jpg"))
        saved(ProductImage(product_id=product.id, url="/back.jpg"))

    def statements(path):
        with recorded_sql() as recorded:
            assert client.get(path).status_code == 200
        assert all(each.startswith("SELECT") for each in recorded)
        return len(recorded)

    # The first time a process is asked, and then until the catalogue changes.
    expected = {
        "/": (3, 1),
        "/categories/fabric": (4, 1),
        "/categories/fabric?in_stock=true": (4, 4),
        "/search?q=adire": (4, 1),
        "/products/shirt-1": (4, 1),
        "/api/products/shirt-2": (4, 1),
        "/api/products": (4, 1),
    }
    counted = {}
    for path in expected:
        change(top, description=path)
        client.get("/no-such-page")  # Which reads the categories, once for all pages.
        counted[path] = statements(path), statements(path)
    assert counted == expected


def test_a_shopper_finds_a_product_and_picks_a_size_by_keyboard(page):
    make_product("Àdìrẹ Shirt", variants=SIZES)
    page.goto("/")

    page.get_by_role("combobox", name="Search products").fill("adi")
    expect(page.get_by_role("option")).to_have_text("Àdìrẹ Shirt₦4,500")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", level=1)).to_have_text("Àdìrẹ Shirt")
    page.wait_for_load_state()
    expect(page.get_by_role("radio", name="S Sold out")).to_be_disabled()
    page.get_by_role("radio", name="M").press("ArrowRight")
    expect(page.locator(".offer")).to_have_text("₦6,000 Was ₦8,000 25% off Only 2 left")
