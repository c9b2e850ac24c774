from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template
from werkzeug.wrappers import Response

from blueprints.core.errors import go_back
from blueprints.core.forms import parse_posted, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _
from shop.core.paging import Paging
from shop.market.moderation import history, people, reports
from shop.market.moderation.history import Grounds
from shop.market.moderation.models import Complaint, ReportStatus
from shop.market.moderation.queues import count_queues
from shop.market.moderation.targets import TARGETS
from shop.staff.roles import Permission

bp = Blueprint("market_moderation_admin", __name__, url_prefix="/admin/market")
bp.add_app_template_global(count_queues)


@bp.get("")
@requires(Permission.MODERATION)
def first_queue() -> Response:
    return redirect(f"/admin/market/{count_queues().first_with_work}")


@bp.get("/reports")
@requires(Permission.MODERATION)
def report_queue() -> str:
    page = reports.search_reports(parse_query(reports.ReportSearch, status=ReportStatus.PENDING))
    return _show("market/moderation/reports.html", page.items, page=page, search=None)


@bp.get("/reports/all")
@requires(Permission.MODERATION)
def list_reports() -> str:
    search = parse_query(reports.ReportSearch)
    page = reports.search_reports(search)
    return _show("market/moderation/reports.html", page.items, page=page, search=search)


@bp.get("/reports/<id:report_id>")
@requires(Permission.MODERATION)
def show_report(report_id: int) -> str:
    report = reports.get_report(report_id)
    return _show("market/moderation/one_report.html", [report], report=report)


@bp.post("/reports/<id:report_id>/resolve")
@requires(Permission.MODERATION)
def resolve(report_id: int) -> Response:
    report = reports.resolve(signed_in_staff(), report_id, parse_posted(reports.Resolution))
    is_upheld = report.status is ReportStatus.RESOLVED
    flash(_("Report resolved.") if is_upheld else _("Report dismissed."), "success")
    return go_back("/admin/market/reports")


@bp.get("/people/<id:customer_id>")
@requires(Permission.MODERATION)
def show_person(customer_id: int) -> str:
    return render_template(
        "market/moderation/person.html",
        standing=people.standing_of(customer_id),
        decisions=history.history_of(customer_id, parse_query(Paging)),
    )


@bp.post("/people/<id:customer_id>/warn")
@requires(Permission.MODERATION)
def warn(customer_id: int) -> Response:
    people.warn(signed_in_staff(), customer_id, parse_posted(Grounds))
    flash(_("Warning sent."), "success")
    return go_back(f"/admin/market/people/{customer_id}")


@bp.post("/people/<id:customer_id>/ban")
@requires(Permission.MODERATION)
def ban(customer_id: int) -> Response:
    people.ban(signed_in_staff(), customer_id, parse_posted(Grounds))
    flash(_("They are banned and signed out."), "success")
    return go_back(f"/admin/market/people/{customer_id}")


@bp.post("/people/<id:customer_id>/lift-ban")
@requires(Permission.MODERATION)
def lift_ban(customer_id: int) -> Response:
    people.lift_ban(signed_in_staff(), customer_id, parse_posted(Grounds))
    flash(_("The ban is lifted."), "success")
    return go_back(f"/admin/market/people/{customer_id}")


def _show(template: str, shown: Sequence[Complaint], **context: object) -> str:
    warnings = history.warnings_given([report.reported_user_id for report in shown])
    return render_template(template, targets=TARGETS, warnings=warnings, **context)
