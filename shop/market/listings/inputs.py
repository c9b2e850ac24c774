"""What a seller says about a listing."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from shop.catalog.inputs import OptionalId
from shop.core.inputs import Amount, Blankable, Changes, Email, Input, OptionalPhone, Text, Whole
from shop.market.conditions import Condition
from shop.market.listings.answers import TypedAnswer
from shop.market.listings.models import ListingType

MAX_QUANTITY = 10_000

Units = Annotated[int, Whole(0, MAX_QUANTITY)]
Answers = Annotated[dict[Annotated[str, Text(40)], TypedAnswer], Field(max_length=100)]


class ListingWords(Input):
    """What staff may correct too."""

    title: Annotated[str, Text(200)] = Field(examples=["Toyota Corolla, one owner"])
    description: Annotated[str, Text(5000, multiline=True)]
    category_id: OptionalId = None
    location_id: OptionalId = None
    condition: Annotated[Condition | None, Blankable] = None
    price_text: Annotated[str, Text(100, required=False)] = Field("", examples=["Negotiable"])


class NewListing(ListingWords):
    listing_type: ListingType = ListingType.SALE
    price: Amount = Field(0, description="With 0, buyers ask the seller.")
    quantity: Annotated[int, Whole(1, MAX_QUANTITY)] = 1
    attributes: Annotated[Answers, BeforeValidator(lambda given: given or {})] = Field(
        {}, description="By key. `GET /api/listing-attributes` says what a category asks for."
    )
    contact_phone: OptionalPhone = ""
    contact_email: Annotated[Email | None, Blankable] = None


class ListingChanges(Changes, NewListing):
    quantity: Units
    previous_quantity: Units = Field(
        description="The `quantity` you read. Needed to change it, so that sales since then count."
    )
