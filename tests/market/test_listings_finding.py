from datetime import timedelta

from sqlalchemy import select

from shop.catalog.categories import CategoryChanges, change_category, delete_category
from shop.catalog.edition import current_edition
from shop.core import clock
from shop.core.database import db
from shop.market.listings import saved_searches
from shop.market.listings.finding import find_listing
from shop.market.listings.models import BoostTier
from shop.market.listings.views import count_views
from shop.notices.models import Kind, Notice
from tests.support.application import recorded_sql
from tests.support.factories import change, make_customer, make_product, make_staff
from tests.support.listing import Stall, approve, found, make_cars
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_seller
from tests.support.visitors import api_client, data, page_client

TOYOTA = {"make": "toyota", "year": 2015, "colour": "Pearl Whité", "registered": True}


def test_attributes_are_inherited_checked_and_filtered_and_outlive_their_category(client):
    (vehicles, cars), stall = make_cars(), Stall()
    asked = data(client.get(f"/api/listing-attributes?category_id={cars}"))["attributes"]
    assert [each["key"] for each in asked] == ["make", "year", "colour", "registered"]
    wrong = {"year": 1900, "registered": "maybe", "wings": 2}
    errors = stall.try_create(category_id=cars, attributes=wrong).json["errors"]
    assert set(errors) == {f"attributes.{key}" for key in (*wrong, "make")}

    toyota = stall.publish(category_id=cars, attributes=TOYOTA)
    honda = stall.publish(category_id=vehicles, attributes={"make": "Honda", "year": "2,009.50"})
    assert stall.read(toyota)["attributes"] == TOYOTA | {"make": "Toyota"}
    for query, expected in {
        f"category_id={vehicles}": [honda, toyota],
        f"category_id={cars}": [toyota],
        "attr.make=HONDA": [honda],
        "attr.make=hon": [],
        "attr.year.min=2009.6": [toyota],
        "attr.year.min=999&attr.year.max=2009.5": [honda],
        "attr.colour=white&attr.registered=true": [toyota],
        "attr.year=2,009.50": [honda],
        "attr.year=٢٠١٥&attr.registered=Yes": [toyota],
        "search=pearl": [toyota],
        "attr.colour=%25": [],
        "search=toyota": [toyota],
    }.items():
        assert found(client, query) == expected, query
    assert client.get("/api/listings?attr.year.min=soon").status_code == 400
    assert "left out part" in client.get("/listings?attr.year.min=soon&max_price=x").text

    change_category(None, cars, CategoryChanges.parse({"parent_id": None}))
    assert stall.edit(toyota, attributes=TOYOTA)["status"] == "active"
    delete_category(None, cars)
    assert stall.edit(toyota, price=5)["attributes"] == TOYOTA | {"make": "Toyota"}
    assert "Pearl Whité" in client.get(f"/listings/{toyota}").text
    staff = api_client(make_staff())
    data(staff.delete(f"/api/admin/listing-attributes/{asked[2]['id']}"))
    assert "colour" not in stall.read(toyota)["attributes"]
    run_jobs()
    assert (found(client, "search=pearl"), found(client, "search=toyota")) == ([], [toyota])


def test_sorts_and_filters_in_a_fixed_number_of_statements(client):
    def listed(price, tier=None, days=1, **values):
        boost = {"boost_tier": tier, "boosted_until": clock.now() + timedelta(days=days)}
        return make_listing(make_seller(), price=price, **boost | values).id

    def statements():
        with recorded_sql() as sql:
            found(client)
            client.get("/listings")
        return len(sql)

    gold = listed(300_00, BoostTier.GOLD)
    for_one = statements() and statements()
    silver, bronze = listed(100_00, BoostTier.SILVER), listed(200_00, BoostTier.BRONZE)
    over = listed(0, BoostTier.GOLD, days=-1, listing_type="job", view_count=5)
    banned = make_listing(make_seller()).seller.customer
    change(banned, is_active=False)
    for query, expected in {
        "": [gold, silver, bronze, over],
        "sort_by=newest": [over, bronze, silver, gold],
        "sort_by=oldest&per_page=2&page=2": [bronze, over],
        "sort_by=price_asc": [silver, bronze, gold, over],
        "sort_by=price_desc&max_price=200": [bronze, silver],
        "sort_by=most_viewed&per_page=1": [over],
        "listing_type=job&boosted=false": [over],
    }.items():
        assert found(client, query) == expected, query
    assert client.get("/listings").text.count(">Promoted<") == 3
    assert statements() == for_one


def test_listings_share_the_stores_search_and_stay_out_of_its_lists(client, configure):
    make_product("Adire Shirt")
    stall, staff = Stall(), api_client(make_staff())
    listing = stall.publish(title="Adier generator")
    product = find_listing(listing).product
    mended = data(client.get("/api/listings?search=genarator"))
    assert (mended["corrected"], mended["listings"][0]["id"]) == ("generator", listing)
    assert "Adire Shirt" in client.get("/search?q=adier").text
    assert 'href="/listings?search=adier"' in client.get("/search?q=adier").text
    for path in ("/", "/search?q=generator", "/api/products", "/api/search/suggestions?q=gener"):
        assert "Adier" not in client.get(path).text, path
    for path in ("/api/admin/products", "/api/admin/products/export"):
        response = staff.get(path)
        assert ("Adire" in response.text, "Adier" in response.text) == (True, False), path
    assert client.get(f"/api/products/{product.id}/reviews").status_code == 404

    assert client.get(f"/products/{product.slug}").location == f"/listings/{listing}"
    assert "/sitemap-listings-0.xml" in client.get("/sitemap.xml").text
    assert f"/listings/{listing}<" in client.get("/sitemap-listings-0.xml").text
    configure(marketplace=False)
    assert client.get(f"/products/{product.slug}").status_code == 404
    assert "listings" not in client.get("/sitemap.xml").text


def test_views_and_favourites_are_counted_once_and_never_the_owners(client):
    stall, buyer = Stall(), make_customer()
    listing = stall.publish()
    api, page, path = api_client(buyer), page_client(buyer), f"/api/listings/{listing}"
    edition = current_edition()
    for visitor in (client, client, api, stall.api):
        visitor.get(path)
    page.get(f"/listings/{listing}")
    client.get(path, headers={"User-Agent": "Googlebot/2.1"})
    assert stall.read(listing)["view_count"] == 2
    count_views()
    assert data(client.get(path))["view_count"] == find_listing(listing).view_count == 2
    assert current_edition() == edition

    assert stall.api.post(f"{path}/favorite").status_code == 409
    data(api.post("/api/favorites", json={"product_id": make_product().id}), 201)
    for _ in range(2):
        assert data(api.post(f"{path}/favorite"), 201)["favorite_count"] == 1
    kept = data(api.get("/api/favorites"))["favorites"]
    assert [each["listing_id"] for each in kept] == [listing, None]
    assert "Used phone" in page.get("/account/favorites").text
    stall.do("pause", listing)
    assert data(api.get("/api/favorites"))["pagination"]["total"] == 1
    data(api.delete(f"{path}/favorite"))
    assert stall.read(listing)["favorite_count"] == 0


def test_a_saved_search_tells_its_owner_once_of_a_new_match(monkeypatch):
    monkeypatch.setattr(saved_searches, "CUSTOMERS_AT_A_TIME", 1)
    (_vehicles, cars), stall = make_cars(), Stall()
    keen, choosy, quiet = (make_customer() for _ in range(3))

    def save(customer, filters, **more):
        return api_client(customer).post("/api/saved-searches", json={"filters": filters} | more)

    data(save(choosy, {"attr.year.min": 2020}), 201)
    data(save(keen, {"category_id": cars, "max_price": 80_000.5, "attr.registered": True}), 201)
    page_client(keen).submit("/account/saved-searches", {"query": "search=toyota"})
    data(save(quiet, {"search": "toyota"}, notify=False), 201)
    data(save(stall.seller.customer, {"search": "toyota"}), 201)
    assert save(keen, {}).status_code == 400
    theirs = data(api_client(keen).get("/api/saved-searches"))["saved_searches"]
    assert api_client(choosy).delete(f"/api/saved-searches/{theirs[0]['id']}").status_code == 404

    listing = stall.publish(category_id=cars, attributes=TOYOTA)
    assert [found(stall.api, each["query"]) for each in theirs] == [[listing]] * 2
    run_jobs()
    saved_searches.announce(listing)
    stall.edit(listing, title="Edited")
    approve(listing)
    run_jobs()
    told = db.session.scalars(select(Notice.customer_id).filter_by(kind=Kind.SAVED_SEARCH))
    assert told.all() == [keen.id]


def test_locations_nest_and_one_in_use_is_kept(client):
    staff, stall = api_client(make_staff()), Stall()

    def add(name, **more):
        return staff.post("/api/admin/locations", json={"name": name} | more)

    nigeria = data(add("Nigeria", with_states=True), 201)["id"]
    [lagos] = data(client.get("/api/locations?search=lagos&level=city"))["locations"]
    ikeja = data(add("Ikeja", parent_id=lagos["id"], latitude=6.6), 201)["id"]
    assert add("IKEJA", parent_id=lagos["id"]).status_code == 400
    assert add("Allen", parent_id=ikeja).status_code == 400
    listing = stall.publish(location_id=ikeja)
    assert stall.read(listing)["location"]["label"] == "Ikeja, Lagos"
    assert found(client, f"location_id={nigeria}") == [listing]

    for in_use in (ikeja, nigeria):
        assert staff.delete(f"/api/admin/locations/{in_use}").status_code == 409
    assert staff.patch(f"/api/admin/locations/{nigeria}", json={"parent_id": ikeja}).json["errors"]
    data(staff.patch(f"/api/admin/locations/{lagos['id']}", json={"is_active": False}))
    assert data(client.get("/api/locations?level=district"))["locations"] == []
    assert stall.try_create(location_id=ikeja).status_code == 400
    assert stall.edit(listing, location_id=ikeja, price=1)["location"]["id"] == ikeja
    stall.edit(listing, location_id=None)
    data(staff.delete(f"/api/admin/locations/{ikeja}"))
