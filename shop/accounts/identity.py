"""Before a change that a thief would make: prove it is you, by password or by a code."""

from typing import Annotated

from pydantic import Field

from shop.accounts import belongings, codes, own_codes
from shop.accounts.credentials import CurrentPassword, confirm_password
from shop.accounts.models import Customer, Purpose
from shop.core.errors import Invalid
from shop.core.i18n import _
from shop.core.inputs import Input, Text


class IdentityProof(Input):
    """Give one of the two. An Input that needs proof extends this."""

    current_password: str = Field("", repr=False, max_length=256)
    code: Annotated[str, Text(20, required=False)] = Field(
        "", repr=False, description="From `/api/auth/account/send-code`, in place of the password."
    )


def send_identity_code(customer: Customer, ip_address: str) -> str:
    """Says where it went."""
    medium = own_codes.usual_medium(customer)
    own_codes.send(Purpose.IDENTITY, customer, medium, ip_address)
    return own_codes.destination(customer, medium)


def confirm_identity(customer: Customer, proof: IdentityProof, ip_address: str) -> None:
    """Call it outside a transaction: a wrong guess must stay counted after the refusal."""
    if proof.code:
        medium = own_codes.usual_medium(customer)
        if not own_codes.redeem(Purpose.IDENTITY, customer, medium, proof.code):
            raise codes.wrong_code()
    elif customer.has_password:
        given = CurrentPassword.parse({"current_password": proof.current_password})
        confirm_password(customer, given, ip_address)
    else:
        raise Invalid(code=_("Ask for a code, and enter it here."))


def email_is_guarded(customer: Customer) -> bool:
    """Whether a new email needs proof. Without it, a stolen token can redirect the codes."""
    has_more_ways_in = customer.phone_number or customer.second_step
    return bool(has_more_ways_in or any(belongings.is_worth_stealing(customer)))
