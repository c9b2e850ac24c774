"""Which notices a customer also wants by mail and by push."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from shop.accounts.customers import lock
from shop.accounts.models import Customer
from shop.core.database import atomic, db
from shop.core.errors import Invalid
from shop.core.i18n import _, _l
from shop.core.inputs import Input
from shop.core.runtime import config
from shop.notices.models import Kind, Preference

# The other kinds, about the account's safety and standing, cannot be switched off.
CHOICES = {
    Kind.ANNOUNCEMENT: _l("News from the store"),
    Kind.MESSAGE: _l("New messages"),
    Kind.SHIPMENT: _l("Deliveries from sellers"),
    Kind.SAVED_SEARCH: _l("Listings that match a saved search"),
    Kind.OFFER: _l("Offers"),
    Kind.DEAL: _l("Deals"),
    Kind.RATING: _l("Ratings"),
    Kind.SELLER_STATUS: _l("Your application to sell"),
    Kind.LISTING_STATUS: _l("Changes to your listings"),
    Kind.SALE: _l("Your sales"),
    Kind.BOOST: _l("Your boosts"),
    Kind.REQUEST: _l("Requests that match your alerts"),
}


class PreferenceChange(Input):
    kind: Kind
    mail: bool | None = None
    push: bool | None = None


class PreferenceChanges(Input):
    preferences: Annotated[list[PreferenceChange], Field(max_length=len(Kind))]


def kinds_on_offer() -> list[Kind]:
    return list(CHOICES) if config.marketplace else [Kind.ANNOUNCEMENT]


def preference_for(customer: Customer, kind: Kind) -> Preference:
    stored = db.session.scalar(select(Preference).filter_by(customer_id=customer.id, kind=kind))
    return stored or _default(customer, kind)


def preferences_of(customer: Customer) -> list[Preference]:
    rows = db.session.scalars(select(Preference).filter_by(customer_id=customer.id))
    stored = {each.kind: each for each in rows}
    return [stored.get(kind) or _default(customer, kind) for kind in kinds_on_offer()]


@atomic
def change_preferences(customer: Customer, changes: PreferenceChanges) -> None:
    lock(customer)
    for change in changes.preferences:
        if change.kind not in kinds_on_offer():
            raise Invalid(preferences=_("%(kind)s cannot be changed.", kind=change.kind))
        preference = preference_for(customer, change.kind)
        for channel, is_wanted in change.model_dump(exclude={"kind"}, exclude_none=True).items():
            setattr(preference, channel, is_wanted)
        db.session.add(preference)


def _default(customer: Customer, kind: Kind) -> Preference:
    return Preference(customer_id=customer.id, kind=kind, mail=True, push=True)
