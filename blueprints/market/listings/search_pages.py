from urllib.parse import parse_qsl

from flask import Blueprint, flash, redirect, render_template, request
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.forms import parse_posted
from blueprints.core.visitor import signed_in_customer
from shop.core.i18n import _
from shop.market.listings import saved_searches
from shop.market.listings.saved_searches import NewSavedSearch, SavedSearchChanges

HOME = "/account/saved-searches"

bp = Blueprint("market_saved_searches", __name__, url_prefix=HOME)


@bp.get("")
def show() -> str:
    searches = saved_searches.searches_of(signed_in_customer())
    return render_template("market/listings/saved_searches.html", searches=searches)


@bp.post("")
def save() -> Response:
    customer, filters = signed_in_customer(), dict(parse_qsl(request.form.get("query", "")))
    saved_searches.save_search(customer, parse_posted(NewSavedSearch, filters=filters))
    flash(_("Search saved. Find it in your account, under Saved searches."), "success")
    return go_back(HOME)


@bp.post("/<id:search_id>")
def change(search_id: int) -> Response:
    saved_searches.change_search(signed_in_customer(), search_id, parse_posted(SavedSearchChanges))
    flash(_("Saved."), "success")
    return redirect(HOME, 303)


@bp.post("/<id:search_id>/delete")
def delete(search_id: int) -> Response:
    saved_searches.delete_search(signed_in_customer(), search_id)
    flash(_("Search deleted."), "success")
    return redirect(HOME, 303)
