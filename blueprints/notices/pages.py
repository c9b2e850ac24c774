from flask import Blueprint, flash, redirect, render_template, request
from werkzeug.wrappers import Response

from blueprints.core.forms import parse_query
from blueprints.core.urls import local_path
from blueprints.core.visitor import signed_in_customer
from shop.core.i18n import _
from shop.notices import devices, inbox, preferences
from shop.notices.sending import INBOX
from shop.shoppers.masthead import masthead_counts

bp = Blueprint("notices", __name__, url_prefix=INBOX)
bp.add_app_template_global(masthead_counts)


@bp.get("")
def show_inbox() -> str:
    page = inbox.notices_of(signed_in_customer(), parse_query(inbox.NoticeFilter))
    return render_template("notices/inbox.html", page=page)


@bp.post("/<id:notice_id>/open")
def open_notice(notice_id: int) -> Response:
    notice = inbox.open_notice(signed_in_customer(), notice_id)
    return redirect(local_path(notice.path, INBOX), 303)


@bp.post("/read")
def mark_all_read() -> Response:
    inbox.mark_seen(signed_in_customer(), inbox.SeenNotices.parse({}))
    return redirect(INBOX, 303)


@bp.get("/choices")
def show_choices() -> str:
    customer = signed_in_customer()
    return render_template(
        "notices/choices.html",
        preferences=preferences.preferences_of(customer),
        names=preferences.CHOICES,
        devices=devices.devices_of(customer.id),
    )


@bp.post("/choices")
def save_choices() -> Response:
    """A box that was not shown is left as it was."""
    customer, ticked = signed_in_customer(), request.form.getlist
    changes = [
        {channel: kind in ticked(channel) for channel in ticked("shown")} | {"kind": kind}
        for kind in preferences.kinds_on_offer()
    ]
    given = preferences.PreferenceChanges.parse({"preferences": changes})
    preferences.change_preferences(customer, given)
    flash(_("Your choices are saved."), "success")
    return redirect(f"{INBOX}/choices", 303)


@bp.post("/devices/<id:device_id>/remove")
def remove_device(device_id: int) -> Response:
    devices.remove_device(signed_in_customer(), device_id)
    return redirect(f"{INBOX}/choices", 303)
