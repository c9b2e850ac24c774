from flask import Blueprint, flash, redirect, request
from werkzeug.wrappers import Response
from wtforms import StringField, TextAreaField

from blueprints.core.forms import Form
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _, _l, ngettext
from shop.notices.announcing import Announcement, Readers, announce, chosen_readers
from shop.staff.roles import Permission

bp = Blueprint("admin_notices", __name__, url_prefix="/admin/customers/notice")


class NoticeForm(Form):
    title = StringField(_l("Title"))
    body = TextAreaField(_l("Message"))


@bp.route("", methods=["GET", "POST"])
@requires(Permission.CUSTOMERS)
def write_notice() -> Response:
    customer_ids = request.args.getlist("to")
    if not customer_ids:
        flash(_("Tick the customers to write to."), "warning")
        return redirect("/admin/customers", 303)
    form, readers = NoticeForm(), []
    with form.showing_errors():
        readers = chosen_readers(Readers.parse({"customer_ids": customer_ids}))
        if form.is_submitted():
            sent = announce(signed_in_staff(), form.parse(Announcement, customer_ids=customer_ids))
            told = ngettext("Sent to %(num)d customer.", "Sent to %(num)d customers.", sent)
            flash(told, "success")
            return redirect("/admin/customers", 303)
    return form.render("admin/notices/write.html", readers=readers)
