from pydantic import Field

from blueprints.core.schemas import Schema, Timestamp
from shop.sms.sending import sms_is_offered


class StoreOut(Schema):
    name: str
    tagline: str
    logo_url: str
    colour: str
    currency: str
    time_zone: str
    country: str
    language: str = Field(description="For whoever has not chosen one.")
    email: str
    phone: str
    whatsapp: str
    address: str
    phone_sign_in: bool = Field(
        default_factory=sms_is_offered, description="Whether the store sends codes by SMS."
    )


class PageSummaryOut(Schema):
    slug: str
    title: str
    updated_at: Timestamp


class PageListOut(Schema):
    pages: list[PageSummaryOut]


class ContentPageOut(PageSummaryOut):
    body: str
    html: str = Field(description="The body as HTML that is safe to show.")
