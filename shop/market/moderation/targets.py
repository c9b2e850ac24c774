"""The kinds of thing that can be reported. A new kind is a `TargetType` and a row here."""

from collections.abc import Callable
from dataclasses import dataclass

from shop.accounts.models import Customer
from shop.core.i18n import _l
from shop.market.moderation import evidence, removals
from shop.market.moderation.models import Complaint, ReportReason, TargetType
from shop.staff.models import Staff


@dataclass(frozen=True)
class Target:
    name: str
    invitation: str
    reasons: tuple[ReportReason, ...]  # Those that its page offers.
    look: Callable[[Customer, int], evidence.Sighting]
    remove: Callable[[Staff, Complaint, str], None] | None = None


ABOUT_GOODS = (
    ReportReason.SCAM,
    ReportReason.PROHIBITED,
    ReportReason.COUNTERFEIT,
    ReportReason.MISLEADING,
    ReportReason.UNAVAILABLE,
    ReportReason.SPAM,
    ReportReason.OTHER,
)
ABOUT_PEOPLE = (
    ReportReason.SCAM,
    ReportReason.FAKE_OFFER,
    ReportReason.NO_SHOW,
    ReportReason.RUDE,
    ReportReason.OTHER,
)
ABOUT_WORDS = (ReportReason.SCAM, ReportReason.RUDE, ReportReason.SPAM, ReportReason.OTHER)

TARGETS = {
    TargetType.LISTING: Target(
        _l("Listing"), _l("Report this listing"), ABOUT_GOODS, evidence.listing, removals.listing
    ),
    TargetType.SELLER: Target(
        _l("Seller"), _l("Report this seller"), ABOUT_PEOPLE, evidence.seller
    ),
    TargetType.USER: Target(_l("Person"), _l("Report this person"), ABOUT_PEOPLE, evidence.user),
    TargetType.MESSAGE: Target(
        _l("Message"), _l("Report this message"), ABOUT_WORDS, evidence.message, removals.message
    ),
    TargetType.REVIEW: Target(
        _l("Review"), _l("Report this review"), ABOUT_WORDS, evidence.review, removals.review
    ),
    TargetType.REQUEST: Target(
        _l("Request"),
        _l("Report this request"),
        (ReportReason.PROHIBITED, *ABOUT_WORDS),
        evidence.request,
        removals.request,
    ),
    TargetType.DEAL: Target(
        _l("Deal"), _l("Report a problem with this deal"), ABOUT_PEOPLE, evidence.deal
    ),
    TargetType.RATING: Target(
        _l("Rating"), _l("Report this rating"), ABOUT_WORDS, evidence.rating, removals.rating
    ),
}
