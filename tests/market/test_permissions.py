"""Seven visitors send every request in `marketplace_routes`, each to the same scene.

Those it names must succeed. The others must be refused, and leave every table as it was. No reply
may hold someone else's private words, or turn the markup that was typed into an element.
"""

from urllib.parse import urlsplit

from tests.support.listing import upload_of
from tests.support.marketplace_routes import ANYONE, PRIVATE, USES
from tests.support.marketplace_scene import Scene
from tests.support.snapshots import Snapshot
from tests.support.visitors import page_client

SOCKET = ("GET", "/ws")  # It admits nobody until a frame says who they are: test_chat_sockets.py.


class Visitor:
    def __init__(self, api, pages):
        self.api, self.pages, self.csrf_token = api, pages, pages.csrf_token()

    def send(self, use, ids):
        """The reply, and what it comes to."""
        path, body = filled(use.path, ids), filled(use.body, ids)
        is_api = path.startswith("/api/")
        if use.method == "GET":
            content = {}
        elif "file" in body:
            content = {"data": {"file": upload_of(colour="red")}}
        else:
            content = {"json": body} if is_api else {"data": self._form(body)}
        response = (self.api if is_api else self.pages).open(path, method=use.method, **content)
        return response, self._verdict(response)

    def _form(self, body):
        fields = {name: value for name, value in body.items() if not isinstance(value, dict)}
        return fields | {"csrf_token": self.csrf_token}

    def _verdict(self, response):
        if response.status_code in (401, 403, 404) or "/sign-in?" in (response.location or ""):
            return "refused"
        if response.location:
            with self.pages.session_transaction() as session:
                told = dict(session.pop("_flashes", []))
            if told.keys() & {"error", "warning"}:
                return "clash" if "error" in told else "refused"
        if response.status_code < 400:
            return "allowed"
        return "clash" if response.status_code == 409 else response.status


def filled(value, ids):
    if isinstance(value, dict):
        return {name: filled(part, ids) for name, part in value.items()}
    if isinstance(value, list):
        return [filled(part, ids) for part in value]
    return value.format_map(ids) if isinstance(value, str) else value


class AnyId(dict):
    def __missing__(self, name):
        return 1


def test_every_route_is_in_the_table(app):
    def entry_for(use):
        path = urlsplit(filled(use.path, AnyId())).path
        return use.method, app.url_map.bind("").match(path, use.method, return_rule=True)[0].rule

    routes = {
        (method, rule.rule)
        for rule in app.url_map.iter_rules()
        if {"market", "notices"} & {*app.view_functions[rule.endpoint].__module__.split(".")}
        or rule.endpoint.startswith("market_")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert routes - {SOCKET} == {entry_for(use) for use in USES if use.who}


def test_each_route_serves_those_named_and_nobody_else(app, gateway):
    scene = Scene(gateway)
    visitors = {
        role: Visitor(scene.api[role], page_client(account))
        for role, account in scene.people.items()
    } | {"guest": Visitor(app.test_client(), app.test_client())}
    before, faults, words_seen = Snapshot(), [], set()

    def attempt(use, role, expected):
        response, verdict = visitors[role].send(use, scene.ids)
        if verdict != expected:
            faults.append(f"{use.method} {use.path}: {role} got {verdict}, not {expected}")
        markup = response.json.get("html", "") if response.is_json else response.text
        if "<img src=x" in markup:
            faults.append(f"{use.method} {use.path}: {role} was sent live markup")
        shown = {word for word in PRIVATE if word in response.text}
        words_seen.update(shown)
        for word in shown.difference(use.reveals if role in use.who else ()):
            if role not in PRIVATE[word]:
                faults.append(f"{use.method} {use.path}: {role} was shown {word}")

    for use in USES:
        calls = len(gateway.calls)
        for role in sorted(ANYONE - use.who):
            other = "allowed" if role in use.ignores else "refused"
            attempt(use, role, "clash" if role in use.clashes else other)
        if changed := before.restore() + gateway.calls[calls:]:
            faults.append(f"{use.method} {use.path}: a refusal touched {changed}")
        for role in sorted(use.who):
            attempt(use, role, "allowed")
            if use.writes and not before.restore():
                faults.append(f"{use.method} {use.path}: {role} changed nothing")
        if not use.writes:
            before.restore()  # Reading can count a view, or mark a message read.

    assert not faults, "\n".join(faults)
    assert words_seen == set(PRIVATE)
