from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.core.schemas import Schema
from shop.notices.announcing import Announcement, announce
from shop.staff.models import Staff
from shop.staff.roles import Permission

bp = Blueprint("admin_notices_api", __name__, url_prefix="/api/admin/customers/notices")


class AnnouncementOut(Schema):
    sent: int


@bp.post("")
@operation("Notice sent", status=201, permission=Permission.CUSTOMERS)
def send_notice(body: Announcement, staff: Staff) -> AnnouncementOut:
    """Notify up to 100 customers: in their accounts, and by mail and push as each prefers."""
    return AnnouncementOut(sent=announce(staff, body))
