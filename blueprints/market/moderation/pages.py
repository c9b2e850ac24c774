from flask import Blueprint, flash, redirect
from werkzeug.wrappers import Response
from wtforms import RadioField, TextAreaField

from blueprints.core.forms import Form, parse_query
from blueprints.core.visitor import signed_in_customer
from shop.core.i18n import _, _l
from shop.market.moderation import reporting
from shop.market.moderation.models import REASON_NAMES
from shop.market.moderation.targets import TARGETS

bp = Blueprint("market_reports", __name__)


class ReportForm(Form):
    reason = RadioField(choices=[])
    description = TextAreaField(_l("Tell us more"))


@bp.route("/report", methods=["GET", "POST"])
def report() -> Response:
    customer, subject = signed_in_customer(), parse_query(reporting.Subject)
    seen, target = reporting.look_at(customer, subject), TARGETS[subject.target_type]
    form = ReportForm()
    if form.is_submitted():
        with form.showing_errors():
            reporting.file_report(customer, form.parse(reporting.NewReport, **dict(subject)))
            flash(_("Thank you. We will look at your report."), "success")
            return redirect(seen.path, 303)
    return form.render(
        "market/moderation/report.html",
        target=target,
        seen=seen,
        reasons={reason: REASON_NAMES[reason] for reason in target.reasons},
        has_reported=reporting.has_reported(customer, subject),
    )
