"""The sample sellers and what they list, from `market_listings.toml`."""

import tomllib
from datetime import timedelta
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from sqlalchemy import select

from shop.accounts.models import Customer
from shop.catalog.categories import NewCategory, create_category
from shop.catalog.menu import category_menu
from shop.core import clock
from shop.core.database import atomic, db
from shop.market.listings.attributes import NewAttribute, create_attribute
from shop.market.listings.editing import draft_listing
from shop.market.listings.inputs import NewListing
from shop.market.listings.models import ListingStatus
from shop.market.listings.states import publish
from shop.market.places.editing import NewLocation, create_location
from shop.market.sellers.models import Seller, SellerStatus

FILE = Path(__file__).with_suffix(".toml")
SELLERS = 3

Entry = dict[str, Any]


@atomic
def seed_listings() -> None:
    sample = tomllib.loads(FILE.read_text("utf-8"))
    ids = _seed_places(sample["places"]) | _seed_categories(sample["categories"])
    by_seller = []
    for entry in sample["sellers"]:
        listings = entry.pop("listings")
        seller = _seed_seller(entry)
        by_seller.append([(seller, listing) for listing in listings])
    # Newest first, the marketplace then shows one from each seller in turn.
    in_turn = filter(None, chain.from_iterable(zip_longest(*by_seller)))
    for age, (seller, entry) in enumerate(in_turn):
        _seed_listing(seller, entry, ids, age)


def sample_sellers() -> list[Seller]:
    return list(db.session.scalars(select(Seller).order_by(Seller.id).limit(SELLERS)))


def _seed_places(states: dict[str, list[str]]) -> dict[str, int]:
    country = create_location(None, NewLocation(name="Nigeria"))
    ids = {}
    for name, districts in states.items():
        state = create_location(None, NewLocation(name=name, parent_id=country.id))
        for district in districts:
            ids[district] = create_location(None, NewLocation(name=district, parent_id=state.id)).id
    return ids


def _seed_categories(entries: list[Entry]) -> dict[str, int]:
    ids = {branch.name: branch.id for branch in category_menu().branches}
    for entry in entries:
        new = NewCategory(name=entry["name"], parent_id=ids.get(entry.get("parent", "")))
        ids[new.name] = create_category(None, new).id
        for attribute in entry.get("attributes", []):
            create_attribute(None, NewAttribute.parse(attribute | {"category_id": ids[new.name]}))
    return ids


def _seed_seller(entry: Entry) -> Seller:
    name, since = entry.pop("name"), clock.now() - timedelta(days=40)
    email = f"{name.lower().replace(' ', '.')}@example.com"
    customer = Customer(name=name, email=email, email_verified_at=since, created_at=since)
    seller = Seller(customer=customer, status=SellerStatus.APPROVED, approved_at=since, **entry)
    seller.created_at = since
    db.session.add(seller)
    db.session.flush()
    db.session.expire(seller)  # So that its kind is read back as a member of its enum.
    return seller


def _seed_listing(seller: Seller, entry: Entry, ids: dict[str, int], age: int) -> None:
    """Past review, so that nobody is sent a notice about it."""
    details = {
        "description": f"{entry['description']}\n\nThis is a sample listing.",
        "category_id": ids.get(entry.get("category", "")),
        "location_id": ids[entry["place"]],
        "contact_phone": f"0000 000 1{seller.id:03}",
    }
    pictures = [f"/static/demo/market/{name}.svg" for name in entry["pictures"]]
    listing = draft_listing(seller, NewListing.parse(entry | details), pictures)
    if entry.get("in_review"):
        listing.status = ListingStatus.IN_REVIEW
    else:
        publish(listing)
        listing.published_at = clock.now() - timedelta(hours=7 * age + 1)
        listing.view_count = 9 + 37 * age % 120
