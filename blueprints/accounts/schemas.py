from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field

from blueprints.core.schemas import Schema, Timestamp
from shop.accounts.belongings import seller_profile_of
from shop.accounts.credentials import CustomerCredentials
from shop.accounts.models import Customer, Medium
from shop.accounts.phone_entry import NumberProof
from shop.accounts.second_step import SecondStepCode
from shop.auth.models import Channel
from shop.core.i18n import _, default_language
from shop.core.inputs import Input, Text

AvatarUrl = Annotated[str | None, AfterValidator(lambda url: url or None)]


class PasswordSignIn(SecondStepCode, CustomerCredentials):
    pass


class PhoneSignIn(SecondStepCode, NumberProof):
    pass


class SignOut(Input):
    device_token: Annotated[str, Text(4096)]


class GoogleSignIn(SecondStepCode):
    id_token: Annotated[str, Text(8192)]
    code: Annotated[str, Text(20, required=False)] = Field(
        "", description="The emailed code, after a refusal with the code `google_needs_code`."
    )


class _User(Schema):
    user_id: int = Field(validation_alias="id")
    name: str
    email: str = Field(description="Empty, like `name`, after signing up by phone.")


class SignedUpOut(_User):
    message: str


class CodeSentOut(Schema):
    email: str


class VerifiedUserOut(_User):
    is_verified: bool
    has_password: bool


class TokenPairOut(Schema):
    api_token: str = Field(validation_alias="access_token")
    access_token: str = Field(description="The same as `api_token`.")
    refresh_token: str
    expires_in: int = Field(description="Seconds until the access token stops working.")
    token_type: Literal["Bearer"] = "Bearer"  # noqa: S105


class SignedInUserOut(TokenPairOut, VerifiedUserOut):
    cart_notices: list[str]


class CurrentUserOut(VerifiedUserOut):
    language: str | None
    phone: str
    phone_number: str | None = Field(description="The verified number, which can sign in.")
    second_step: Medium | None
    avatar_url: AvatarUrl
    is_active: bool
    created_at: Timestamp
    updated_at: Timestamp


class SavedAddressOut(Schema):
    id: int
    street: str
    city: str
    state: str
    postal_code: str
    country: str
    is_default: bool


class AddressBookOut(Schema):
    addresses: list[SavedAddressOut]


class CustomerAccountOut(CurrentUserOut):
    address: SavedAddressOut | None
    pending_email: str | None = Field(description="A new email that waits for its code.")


class CustomerLoginOut(Schema):
    id: int
    channel: Channel
    device: str
    ip_address: str
    is_current: bool
    created_at: Timestamp
    expires_at: Timestamp


class CustomerLoginsOut(Schema):
    logins: list[CustomerLoginOut]


class UserSellerProfileOut(Schema):
    id: int
    status: str
    business_name: str
    location_district: str
    rating_avg: float | None
    rating_count: int


class UserOut(Schema):
    id: int
    phone_number: str | None
    name: str | None
    email: str | None
    avatar_url: AvatarUrl
    language: str
    is_admin: bool = Field(False, description="Always false: staff have accounts of their own.")
    has_seller_profile: bool
    seller_profile: UserSellerProfileOut | None
    created_at: Timestamp

    @classmethod
    def describe(cls, customer: Customer) -> Self:
        seller = next(filter(None, seller_profile_of(customer)), None)
        return cls.of(
            customer,
            name=customer.name or None,
            email=customer.email or None,
            language=customer.language or default_language().code,
            has_seller_profile=seller is not None,
            seller_profile=seller,
        )


class UserAvatarOut(Schema):
    avatar_url: str


class TextedCodeOut(Schema):
    expires_at: Timestamp
    message: str

    @classmethod
    def describe(cls, number: str, expires_at: datetime) -> Self:
        return cls(expires_at=expires_at, message=_("OTP sent to %(number)s", number=number))


class SignedInByPhoneOut(Schema):
    user: UserOut
    tokens: TokenPairOut
    cart_notices: list[str]


class IdentityCodeOut(Schema):
    sent_to: str = Field(description="The email or number, partly hidden.")
