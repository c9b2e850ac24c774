from shop.market.listings.attributes import all_attributes
from shop.market.listings.finding import find_listing
from shop.market.places.atlas import atlas
from shop.media import storage
from shop.staff.roles import Role
from tests.support.factories import PASSWORD, make_customer, make_staff
from tests.support.listing import Stall, approve, make_cars, upload_of
from tests.support.mailbox import run_jobs
from tests.support.market import make_seller
from tests.support.page_forms import form_values
from tests.support.visitors import api_client, data, page_client

PHONE = "0803 555 0199"


def resubmit(client, response, **changes):
    values = form_values(response, "listing-form") | changes
    return client.post(response.request.full_path, data=values)


def test_the_form_keeps_words_and_photos_through_an_error():
    (_vehicles, cars), stall = make_cars(), Stall()
    make, year = (f"attribute_{each.id}" for each in all_attributes()[:2])
    seller = page_client(stall.seller.customer)
    blank = seller.get(f"/sell/listings/new?listing_type=sale&category_id={cars}")
    photos = [upload_of(colour="red"), upload_of((60, 40), "tan"), upload_of(colour="blue")]
    typed = {"title": "My <car>", "description": "Good.\nClean.", "price": "lots", year: "1066"}
    refused = resubmit(seller, blank, photos=photos, **typed)
    assert (refused.status_code, refused.text.count('class="field-error"')) == (400, 4)
    assert "tan.jpg was left out" in refused.text
    red, blue = (each.split()[1] for each in form_values(refused, "listing-form")["photo"])

    mended = {"price": "4,500.50", make: "Honda", year: "2012", "place_1": "0"}
    assert resubmit(seller, refused, **mended).status_code == 303
    [listing] = data(stall.api.get("/api/listings/mine"))["listings"]
    assert (listing["title"], listing["price"]) == ("My <car>", 4500.5)
    assert [image["url"] for image in listing["images"]] == [blue, red]

    editor = seller.get(f"/sell/listings/{approve(listing['id'])}")
    assert resubmit(seller, editor).status_code == 303
    assert stall.read(listing["id"])["status"] == "active"
    assert resubmit(seller, editor, photo=[f"forged {red}"]).status_code == 400
    redrawn = resubmit(seller, editor, listing_type="job", category_id="", redraw="")
    assert {"quantity", make}.isdisjoint(form_values(redrawn, "listing-form"))
    assert resubmit(seller, redrawn, place_0="remove").status_code == 303
    after = stall.read(listing["id"])
    assert (after["status"], after["attributes"], len(after["images"])) == ("in_review", {}, 1)


def test_contact_details_come_only_on_request_and_not_without_end(client, configure):
    stall, buyer = Stall(), make_customer()
    listing = stall.publish(contact_phone=PHONE)
    page, api = page_client(buyer), api_client(buyer)
    for visitor, prefix in ((page, ""), (api, "/api")):
        for path in ("/listings", f"/listings/{listing}"):
            assert PHONE not in visitor.get(prefix + path).text
    assert client.post(f"/api/listings/{listing}/contact").status_code == 401
    assert "/account/sign-in" in client.submit(f"/listings/{listing}").location

    configure(ratelimit_enabled=True)
    assert PHONE in page.submit(f"/listings/{listing}").text
    replies = [api.post(f"/api/listings/{listing}/contact") for _ in range(10)]
    assert [each.status_code for each in replies] == [200] * 9 + [429]
    assert data(replies[0])["contact_phone"] == PHONE


def test_nobody_else_reads_or_changes_a_sellers_listing(app):
    stall = Stall()
    listing = stall.create()
    image = data(stall.upload(listing), 201)["id"]
    before, path = stall.read(listing), f"/api/listings/{listing}"
    others = [make_customer(), make_seller().customer, make_staff(Role.MODERATOR), make_staff()]
    for api in (app.test_client(), *map(api_client, others)):
        replies = [
            *(api.get(each) for each in (path, f"{path}/images", f"/api/listings/mine/{listing}")),
            *(api.post(f"{path}/{each}") for each in ("pause", "contact", "favorite")),
            api.patch(path, json={"title": "Mine now"}),
            api.delete(path),
            api.post(f"{path}/images", data={"file": upload_of()}),
            api.put(f"{path}/images/order", json={"ids": [image]}),
            api.delete(f"{path}/images/{image}"),
        ]
        assert {each.status_code for each in replies} <= {401, 403, 404}
    for page in (app.test_client(), *map(page_client, others)):
        replies = [
            *(page.get(f"{area}/listings/{listing}") for area in ("", "/sell")),
            page.submit(f"/sell/listings/{listing}", {"title": "Mine now", "description": "x"}),
            page.submit(f"/sell/listings/{listing}/archive"),
        ]
        assert all(each.status_code in (403, 404) or "sign-in" in each.location for each in replies)
    assert stall.read(listing) == before


def test_staff_manage_locations_and_attributes_from_their_pages():
    (_vehicles, cars), staff = make_cars(), page_client(make_staff())
    staff.submit("/admin/market/locations", {"name": "Ghana"})
    ghana = f"/admin/market/locations/{atlas().countries[0].id}"
    staff.submit(ghana, {"name": "Accra"})
    assert staff.submit(f"{ghana}/edit", {"name": "Gold Coast", "latitude": "x"}).status_code == 400
    staff.submit(f"{ghana}/edit", {"name": "Gold Coast", "latitude": "7.9"})
    staff.submit(f"{ghana}/delete")
    places = [(each.name, each.is_offered) for each in atlas().places]
    assert places == [("Gold Coast", False), ("Accra", False)]

    fuel = {"category_id": cars, "label": "Fuel", "kind": "choice", "choices": "Petrol\r\n\r\nGas"}
    assert staff.submit("/admin/market/attributes", fuel | {"label": "Year"}).status_code == 400
    staff.submit("/admin/market/attributes", fuel)
    added = all_attributes()[-1]
    assert (added.key, added.choices) == ("fuel", ["Petrol", "Gas"])
    staff.submit(f"/admin/market/attributes/{added.id}", fuel | {"label": "Runs on"})
    assert (added.key, added.label) == ("fuel", "Runs on")
    staff.submit(f"/admin/market/attributes/{added.id}/delete")
    assert len(all_attributes()) == 4


def test_closing_an_account_erases_its_listings(client):
    stall = Stall()
    listing = stall.create(contact_phone=PHONE)
    name = data(stall.upload(listing, colour="plum"), 201)["url"].removeprefix("/media/")
    approve(listing)
    data(stall.api.post("/api/saved-searches", json={"filters": {"search": "drum"}}), 201)
    exported = stall.api.get("/api/auth/account/data").text
    assert (PHONE in exported, "search=drum" in exported) == (True, True)

    data(stall.api.post("/api/auth/account/close", json={"current_password": PASSWORD}))
    run_jobs()
    left = find_listing(listing)
    assert (left.title, left.product.description, left.contact_phone) == ("Deleted listing", "", "")
    assert (client.get(f"/listings/{listing}").status_code, storage.read(name)) == (404, None)
