"""Walks the URL map, so every admin route is covered from the day it is added."""

import re
from dataclasses import dataclass

import pytest

from shop.staff.roles import PERMISSIONS, Permission, Role
from tests.support.application import recorded_sql, served_rules
from tests.support.factories import make_customer, make_staff
from tests.support.visitors import api_client, api_token, page_client

OPEN_TO_ALL = {
    "/admin/sign-in",
    "/admin/sign-in/code",
    "/admin/sign-out",
    "/admin/forgot-password",
    "/admin/reset-password",
    "/api/admin/auth/login",
    "/api/admin/auth/forgot-password",
    "/api/admin/auth/verify-reset-token",
    "/api/admin/auth/reset-password",
}
LOGOUT = "/api/admin/auth/logout"
UNKNOWN_ID = 987_654_321


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    permission: Permission | None

    @property
    def is_api(self):
        return self.path.startswith("/api/")


@pytest.fixture(scope="module")
def routes(app):
    found = [
        Route(method, example_path(rule), getattr(view, "permission", None))
        for rule in served_rules(app)
        if re.match(r"(/api)?/admin(/|$)", rule.rule)
        for view in [app.view_functions[rule.endpoint]]
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"})
    ]
    return sorted(found, key=lambda route: route.path == LOGOUT)  # Last, as it ends the token.


@pytest.fixture(scope="module")
def guarded(routes):
    return [route for route in routes if route.path not in OPEN_TO_ALL]


def example_path(rule):
    def example(variable):
        choices = re.match(r"<any\(\W*([\w-]+)", variable[0])
        return choices[1] if choices else str(UNKNOWN_ID)

    return re.sub(r"<[^>]+>", example, rule.rule)


def outcomes(client, routes):
    """How each route answers. Forms carry a good CSRF token, so that only the guard can refuse."""
    form = {"csrf_token": client.csrf_token()}
    found = {}
    for route in routes:
        body = {} if route.method == "GET" else {"json": {}} if route.is_api else {"data": form}
        response = client.open(route.path, method=route.method, **body)
        sent_to_sign_in = (response.location or "").startswith("/admin/sign-in?next=")
        found[f"{route.method} {route.path}"] = 401 if sent_to_sign_in else response.status_code
    return found


def assert_refused(client, routes, status):
    with recorded_sql() as statements:
        answers = outcomes(client, routes)
    assert {route: got for route, got in answers.items() if got != status} == {}
    assert [sql for sql in statements if not sql.lstrip().startswith("SELECT")] == []


def split(routes):
    return [one for one in routes if not one.is_api], [one for one in routes if one.is_api]


def test_every_admin_route_names_a_permission(routes):
    assert {route.path for route in routes if route.permission is None} == OPEN_TO_ALL


def test_settings_staff_and_the_audit_log_are_for_owners_alone(guarded):
    others = set().union(*(PERMISSIONS[role] for role in Role if role is not Role.OWNER))
    private = [one for one in guarded if re.search("/admin/(settings|staff|audit-log)", one.path)]
    assert private
    assert [route for route in private if route.permission in others] == []


def test_a_guest_is_refused(client, guarded):
    assert_refused(client, guarded, 401)


def test_a_customer_is_refused_though_an_owner_has_the_same_id(guarded):
    make_staff(id=4242)
    customer = make_customer(id=4242)
    client = page_client(customer)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {api_token(customer)}"
    assert_refused(client, guarded, 401)


def test_an_owners_cookie_does_not_open_the_api_nor_their_token_the_pages(guarded):
    owner, (pages, api) = make_staff(), split(guarded)
    assert_refused(page_client(owner), api, 401)
    assert_refused(api_client(owner), pages, 401)


@pytest.mark.parametrize("role", Role)
def test_a_role_opens_its_own_routes_and_no_others(guarded, role):
    make_staff()
    staff = make_staff(role)
    for client, routes in zip((page_client(staff), api_client(staff)), split(guarded), strict=True):
        allowed = [route for route in routes if route.permission in PERMISSIONS[role]]
        assert_refused(client, [route for route in routes if route not in allowed], 403)
        answers = outcomes(client, allowed)
        assert {route: got for route, got in answers.items() if got in (401, 403, 405, 500)} == {}
