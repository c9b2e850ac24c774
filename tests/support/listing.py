"""A seller at work on their listings, through the API."""

from io import BytesIO

from shop.market.listings.attributes import NewAttribute, create_attribute
from shop.market.listings.finding import find_listing
from shop.market.listings.review import approve_listing
from tests.support.factories import make_category
from tests.support.market import make_seller
from tests.support.photos import photo
from tests.support.visitors import api_client, data


class Stall:
    def __init__(self, **values):
        self.seller = make_seller(**values)
        self.api = api_client(self.seller.customer)

    def try_create(self, **values):
        usual = {"title": "Used phone", "description": "Works well.", "price": 80_000}
        return self.api.post("/api/listings", json=usual | values)

    def create(self, **values):
        return data(self.try_create(**values), 201)["id"]

    def publish(self, **values):
        return approve(self.create(**values))

    def read(self, listing_id):
        return data(self.api.get(f"/api/listings/mine/{listing_id}"))

    def try_edit(self, listing_id, **values):
        return self.api.patch(f"/api/listings/{listing_id}", json=values)

    def edit(self, listing_id, **values):
        return data(self.try_edit(listing_id, **values))

    def try_to(self, step, listing_id):
        return self.api.post(f"/api/listings/{listing_id}/{step}")

    def do(self, step, listing_id):
        """The status it ends in."""
        return data(self.try_to(step, listing_id))["status"]

    def upload(self, listing_id, size=(400, 300), colour="navy"):
        return self.api.post(
            f"/api/listings/{listing_id}/images", data={"file": upload_of(size, colour)}
        )


def approve(listing_id):
    return approve_listing(listing_id, find_listing(listing_id).version).id


def upload_of(size=(400, 300), colour="navy"):
    return BytesIO(photo(size, colour)), f"{colour}.jpg"


def make_cars():
    """Vehicles, which asks for a make and a year, and Cars inside it. Gives both ids."""
    vehicles = make_category("Vehicles").id
    cars = make_category("Cars", parent_id=vehicles).id
    for category_id, label, kind, more in [
        (vehicles, "Make", "choice", {"choices": ["Toyota", "Honda"], "required": True}),
        (vehicles, "Year", "number", {"minimum": 1950, "required": True}),
        (cars, "Colour", "text", {}),
        (cars, "Registered", "boolean", {}),
    ]:
        entry = {"category_id": category_id, "label": label, "kind": kind} | more
        create_attribute(None, NewAttribute.parse(entry))
    return vehicles, cars


def found(client, query=""):
    return [each["id"] for each in data(client.get(f"/api/listings?{query}"))["listings"]]
