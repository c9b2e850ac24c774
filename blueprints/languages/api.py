"""The store's languages, and a customer's choice among them."""

from flask import Blueprint

from blueprints.core.operations import operation
from blueprints.languages.schemas import LanguageChoiceOut, LanguageOut, LanguagesOut
from shop.accounts.language import LanguageChoice, choose_language
from shop.accounts.models import Customer
from shop.core.i18n import LANGUAGES, current_language, default_language

bp = Blueprint("languages_api", __name__, url_prefix="/api")


@bp.get("/languages")
@operation("Languages retrieved")
def list_languages() -> LanguagesOut:
    """The languages that `Accept-Language` can ask for."""
    return LanguagesOut(
        languages=[LanguageOut.of(each) for each in LANGUAGES.values()],
        default=default_language().code,
        current=current_language().code,
    )


@bp.put("/auth/account/language")
@operation("Language saved")
def set_language(body: LanguageChoice, customer: Customer) -> LanguageChoiceOut:
    """Choose the language of mail and notifications. `null` means the store's default."""
    choose_language(customer, body)
    return LanguageChoiceOut.of(body)
