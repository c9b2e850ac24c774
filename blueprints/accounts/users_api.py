"""The signed-in customer, in the shape that phone sign-in answers with."""

from flask import Blueprint
from werkzeug.datastructures import FileStorage

from blueprints.accounts.limits import takes_photo
from blueprints.accounts.schemas import UserAvatarOut, UserOut
from blueprints.core.operations import operation
from blueprints.core.security import accepts_upload
from shop.accounts import profile
from shop.accounts.models import Customer
from shop.media.images import MAX_IMAGE_BYTES
from shop.shoppers import avatars

bp = Blueprint("users_api", __name__, url_prefix="/api/users/me")


@bp.get("")
@operation("User retrieved successfully")
def show_user(customer: Customer) -> UserOut:
    """The customer, with their seller profile if they have one."""
    return UserOut.describe(customer)


@bp.put("")
@operation("User updated successfully")
def update_user(body: profile.UserChanges, customer: Customer) -> UserOut:
    """Change the name, the language or both."""
    profile.change_user(customer, body)
    return UserOut.describe(customer)


@bp.post("/avatar")
@accepts_upload(MAX_IMAGE_BYTES)
@takes_photo
@operation("Avatar updated successfully", file_field="avatar")
def set_avatar(file: FileStorage, customer: Customer) -> UserAvatarOut:
    """Upload a profile photo."""
    avatars.set_avatar(customer, file.read())
    return UserAvatarOut.of(customer)
