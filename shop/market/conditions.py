from enum import StrEnum

from shop.core.i18n import _l


class Condition(StrEnum):
    NEW = "new"
    LIKE_NEW = "like_new"
    USED = "used"
    HEAVILY_USED = "heavily_used"
    VINTAGE = "vintage"
    OTHER = "other"


CONDITION_NAMES = {
    Condition.NEW: _l("Brand new"),
    Condition.LIKE_NEW: _l("Like new"),
    Condition.USED: _l("Used"),
    Condition.HEAVILY_USED: _l("Heavily used"),
    Condition.VINTAGE: _l("Vintage"),
    Condition.OTHER: _l("Other"),
}
