from shop.core.i18n import _l
from shop.market.listings.attribute_models import AttributeKind
from shop.market.listings.models import ListingStatus, ListingType

TYPE_NAMES = {
    ListingType.SALE: _l("For sale"),
    ListingType.RENT: _l("For rent"),
    ListingType.SERVICE: _l("Service"),
    ListingType.JOB: _l("Job"),
}
STATUS_NAMES = {
    ListingStatus.IN_REVIEW: _l("In review"),
    ListingStatus.ACTIVE: _l("Active"),
    ListingStatus.DENIED: _l("Not approved"),
    ListingStatus.PAUSED: _l("Paused"),
    ListingStatus.SOLD: _l("Sold"),
    ListingStatus.EXPIRED: _l("Expired"),
    ListingStatus.ARCHIVED: _l("Archived"),
}
KIND_NAMES = {
    AttributeKind.NUMBER: _l("A number"),
    AttributeKind.CHOICE: _l("A choice from a list"),
    AttributeKind.TEXT: _l("A few words"),
    AttributeKind.BOOLEAN: _l("Yes or no"),
}
