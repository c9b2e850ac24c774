"""A seller's profile in their account, in their data export, and when the account closes."""

from sqlalchemy import delete, update

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core.database import rows_changed
from shop.core.runtime import config
from shop.core.text import fold
from shop.market.sellers.finding import lock_seller, seller_of
from shop.notifications.models import Notification, Topic
from shop.shoppers.anonymising import no_name
from shop.staff.models import AuditEntry

TYPED = ("proposed_name", "bio", "location_city", "location_district", "rejection_reason")
EXPORTED = ("id", "kind", "status", "business_name", *TYPED, "created_at", "approved_at")


@belongings.seller_profile_of.add
def _summary(customer: Customer) -> belongings.SellerSummary | None:
    if not config.marketplace or (seller := seller_of(customer)) is None:
        return None
    return belongings.SellerSummary(
        id=seller.id,
        status=seller.status,
        business_name=seller.business_name,
        location_district=seller.location_district,
        rating_avg=seller.rating.average,
        rating_count=seller.rating_count,
    )


@belongings.is_worth_stealing.add
def _is_seller(customer: Customer) -> bool:
    return seller_of(customer) is not None


@belongings.records_of.add
def _export(customer: Customer) -> belongings.Records:
    seller = seller_of(customer)
    return {
        "seller_profile": [{name: getattr(seller, name) for name in EXPORTED}] if seller else []
    }


@belongings.erase.add
def _erase(customer: Customer) -> None:
    """The row stays, since orders and earnings refer to it."""
    if (found := seller_of(customer)) is None:
        return
    seller = lock_seller(found.id)
    seller.business_name = no_name()
    for name in TYPED:
        setattr(seller, name, "")
    entries = update(AuditEntry).filter_by(target_type="seller", target_id=seller.id)
    rows_changed(entries.values(label=no_name(), folded_label=fold(no_name())))
    naming_them = delete(Notification).where(
        Notification.type == Topic.SELLER_APPLIED,
        Notification.data["applicant_id"].as_integer() == customer.id,
    )
    rows_changed(naming_them.execution_options(synchronize_session=False))
