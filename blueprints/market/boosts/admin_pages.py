from flask import Blueprint, flash, make_response, redirect, render_template, request
from werkzeug.wrappers import Response
from wtforms import StringField

from blueprints.core.forms import Form, parse_query
from blueprints.core.visitor import requires, signed_in_staff
from shop.core.i18n import _, _l
from shop.core.money import to_major
from shop.market.boosts import buying, plans
from shop.market.listings.models import BoostTier
from shop.staff.roles import Permission

bp = Blueprint("market_admin_boosts", __name__, url_prefix="/admin/market/boosts")


class PlanForm(Form):
    price = StringField(_l("Price"))
    days = StringField(_l("Days"))


@bp.route("", methods=["GET", "POST"])
@requires(Permission.MONEY)
def manage_boosts() -> Response:
    forms, status = {}, 200
    for tier in BoostTier:
        plan = plans.BoostSettings.load().plans[tier]
        sent = request.form if request.form.get("tier") == tier else None
        price = plan.price and to_major(plan.price)
        forms[tier] = form = PlanForm(sent, prefix=tier, price=price, days=plan.days)
        if sent:
            with form.showing_errors():
                plans.set_plan(signed_in_staff(), tier, form.parse(plans.PlanTerms))
                flash(_("The boost is saved."), "success")
                return redirect(request.path, 303)
            status = form.status
    page = buying.paid_boosts(parse_query(buying.BoostSearch))
    html = render_template("market/boosts/admin.html", forms=forms, page=page)
    return make_response(html, status)
