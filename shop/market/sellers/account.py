"""What a customer's account knows of their selling."""

from shop.accounts import belongings
from shop.accounts.models import Customer
from shop.core.runtime import config
from shop.market.sellers.finding import seller_of


@belongings.seller_profile_of.add
def _summary(customer: Customer) -> belongings.SellerSummary | None:
    seller = seller_of(customer) if config.marketplace else None
    if seller is None:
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
