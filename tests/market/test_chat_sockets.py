"""A real WebSocket client: against the application in a thread, and against `oja serve`."""

import json
import shutil
import socket
import subprocess
from contextlib import ExitStack, suppress
from datetime import timedelta

import pytest
import requests
import time_machine
from redis import Redis
from sqlalchemy import func, select
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from blueprints.market.chat.sockets import bell, hub, wire
from shop.auth.logins import end_login
from shop.auth.refresh import TokenRefresh, make_refreshable, refresh
from shop.core import clock
from shop.core.database import db
from shop.market.chat import limits
from shop.market.chat.models import Message
from shop.market.chat.oversight import hide_message
from shop.operations.maintenance import switch
from tests.support.chat import make_chat
from tests.support.factories import change, make_customer, make_staff
from tests.support.servers import free_port, wait_until
from tests.support.visitors import api_client, api_token, data, page_client

PATIENCE = 60


class Socket:
    def __init__(self, connection):
        self.connection = connection

    def say(self, kind, **values):
        self.connection.send(json.dumps({"type": kind} | values))

    def hear(self):
        return json.loads(self.connection.recv(PATIENCE))

    def ask(self, kind, **values):
        self.say(kind, **values)
        return self.hear()

    def texts(self, count):
        return [self.hear()["data"]["message_text"] for _ in range(count)]

    def ending(self):
        """The kinds of frame still to come, and the code it closes with."""
        kinds = []
        while True:
            try:
                kinds.append(self.hear()["type"])
            except ConnectionClosed as closed:
                return kinds, closed.rcvd and closed.rcvd.code


@pytest.fixture
def dial(app):
    """`dial(address, token=None, channel=None)`"""
    with ExitStack() as stack:

        def open_socket(address, token=None, channel=None, **options):
            url = f"ws{address.removeprefix('http')}/ws"
            options = {"proxy": None, "open_timeout": PATIENCE, "close_timeout": 0} | options
            opened = Socket(stack.enter_context(connect(url, **options)))
            if token:
                assert opened.ask("auth", token=token)["type"] == "authenticated"
            if channel:
                assert opened.ask("subscribe", channel=channel)["type"] == "subscribed"
            return opened

        yield open_socket
    wait_until(lambda: not app.extensions["chat_hub"]._held)


def test_frames_and_their_refusals(site, dial, chat, monkeypatch):
    channel, other = f"conversation.{chat.id}", make_chat(chat.buyer)
    buyer = dial(site, api_token(chat.buyer))
    seller = dial(site, api_token(chat.seller), channel)
    hello = {"conversation_id": chat.id, "message_text": "🙂" * 2000, "client_id": "a"}
    sent = buyer.ask("message", **hello)
    assert (sent["type"], sent["data"]["sender_id"]) == ("sent", chat.buyer.id)
    assert buyer.ask("message", **hello) == sent
    assert seller.hear() == {"type": "message", "data": sent["data"]}

    seller.say("read", conversation_id=chat.id)
    heard = {frame["type"]: frame for frame in (seller.hear(), seller.hear())}
    assert (set(heard), heard["read"]["data"]["up_to"]) == ({"marked", "read"}, sent["data"]["id"])
    hide_message(make_staff(), sent["data"]["id"], "Spam")
    assert seller.hear()["type"] == "hidden"

    stranger = dial(site, api_token(other.seller), "conversations")
    for kind, values in [("subscribe", {"channel": channel}), ("message", hello), ("read", hello)]:
        assert stranger.ask(kind, **values)["code"] == "conversation_not_found"
    chat.say(chat.buyer, "Not for the stranger")
    other.say(chat.buyer, "For the stranger")
    assert stranger.texts(1) == ["For the stranger"]

    for bad in (
        "",
        "[]",
        "[" * 9999,
        '{"type": []}',
        '{"type": "subscribe", "channel": "\\ud800"}',
    ):
        buyer.connection.send(bad)
        assert buyer.hear()["type"] == "error"
    too_long = buyer.ask("message", **hello | {"message_text": "x" * 2001})
    assert (list(too_long["errors"]), too_long["client_id"]) == (["message_text"], "a")
    monkeypatch.setattr(limits, "MESSAGES_A_MINUTE", 3)
    assert buyer.ask("message", **hello | {"client_id": "b"})["retry_after"] > 0
    assert db.session.scalar(select(func.count(Message.id))) == 3


def test_who_may_hold_a_socket_and_for_how_long(site, dial, chat, monkeypatch):
    browser = page_client(chat.buyer)
    assert browser.post("/account/messages/ticket").status_code == 400  # As from another site.
    ticket = browser.submit("/account/messages/ticket").json["ticket"]
    cookie = {"Cookie": f"oja_session={browser.get_cookie('oja_session').value}"}
    for proof in (
        {},
        {"token": ticket},
        {"ticket": ticket[1:]},
        {"token": api_token(make_staff())},
    ):
        refused = dial(site, additional_headers=cookie)
        refused.say("auth", **proof)
        assert refused.ending() == (["error"], 4401)
    with time_machine.travel(clock.now() + timedelta(minutes=2)):
        assert dial(site).ask("auth", ticket=ticket)["code"] == "unauthorized"
    page = dial(site)
    assert page.ask("auth", ticket=ticket) == {"type": "authenticated", "user_id": chat.buyer.id}
    browser.submit("/account/sign-out")
    assert page.ending() == ([], 4401)

    pair = make_refreshable(api_token(chat.buyer))
    phone = dial(site, pair.access_token)
    refresh(type(chat.buyer), TokenRefresh(refresh_token=pair.refresh_token))
    assert phone.ask("ping") == {"type": "pong"}
    with time_machine.travel(clock.now() + timedelta(minutes=16)):
        assert phone.ending() == ([], 4401)

    seller = dial(site, api_token(chat.seller))
    switch(True)
    assert seller.ending() == ([], 1013)
    with pytest.raises(InvalidStatus, match="503"):
        dial(site)
    switch(False)
    monkeypatch.setattr(hub, "AUTH_SECONDS", 0.01)
    assert dial(site).ending() == ([], 4401)


def test_a_ban_closes_open_sockets_and_lifting_it_revives_nothing(site, dial, chat):
    moderator, person = api_client(make_staff()), f"/api/admin/people/{chat.seller.id}"
    token, browser = api_token(chat.seller), page_client(chat.seller)
    ticket = browser.submit("/account/messages/ticket").json["ticket"]
    phone, page = dial(site, token, "conversations"), dial(site)
    assert page.ask("auth", ticket=ticket)["type"] == "authenticated"
    buyer = dial(site, api_token(chat.buyer), "conversations")
    markup = '"}, "type": "<img src=x>\\'
    said = chat.say(chat.buyer, markup)
    assert phone.texts(1) == buyer.texts(1) == [markup]

    data(moderator.put(f"{person}/ban", json={"reason": "Fraud"}))
    hide_message(make_staff(), said.id, "Spam")  # News for both, which only the buyer may hear.
    assert buyer.hear()["type"] == "hidden"
    assert phone.ending() == page.ending() == ([], 4401)
    data(moderator.put(f"{person}/lift-ban", json={"reason": "A mistake"}))
    for proof in ({"token": token}, {"ticket": ticket}):
        assert dial(site).ask("auth", **proof)["code"] == "unauthorized"


def test_limits_on_sockets(site, dial, configure, client, monkeypatch):
    token = api_token(make_customer())
    large, binary, flood, *_ = [dial(site, token) for _ in range(hub.SOCKETS_A_PERSON)]
    sixth = dial(site)
    sixth.say("auth", token=token)
    assert sixth.ending() == ([], 1013)
    configure(chat_sockets_per_worker=hub.SOCKETS_A_PERSON)
    with pytest.raises(InvalidStatus, match="503"):
        dial(site)

    large.connection.send(["x" * 20_000] * 2)
    binary.connection.send(b"x")
    flood.connection.send([""] * wire.FRAMES_A_MINUTE)
    assert [each.ending()[1] for each in (large, binary, flood)] == [1009, 1003, 1008]

    assert client.get("/ws").status_code == 426
    configure(marketplace=False)
    assert client.get("/ws").status_code == 404
    with pytest.raises(InvalidStatus, match="404"):
        dial(site)


def test_a_reader_who_stalls_or_vanishes_is_dropped_alone(app, site, dial, chat, monkeypatch):
    def sockets_of(customer):
        return app.extensions["chat_hub"].watcher.count_for(customer.id)

    buyer = dial(site, api_token(chat.buyer), "conversations")
    stalled = dial(site, api_token(chat.seller), "conversations", max_queue=1)
    [held] = app.extensions["chat_hub"].watcher._clients[chat.seller.id]
    for end in (stalled.connection.socket, held.wire._writer.get_extra_info("socket")):
        for buffer in (socket.SO_RCVBUF, socket.SO_SNDBUF):
            end.setsockopt(socket.SOL_SOCKET, buffer, 4096)
    monkeypatch.setattr(wire, "MOST_UNSENT", 10_000)
    while sockets_of(
        chat.seller
    ):  # The limit of 50 messages fails the test if it is never dropped.
        chat.say(chat.buyer, "🙂" * 2000)
        assert buyer.hear()["type"] == "message"

    monkeypatch.setattr(wire, "PING_SECONDS", 0.01)
    with socket.create_connection(("127.0.0.1", int(site.rpartition(":")[2]))) as silent:
        silent.sendall(
            b"GET /ws HTTP/1.1\r\nHost: shop\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
        )
        ping, ping_again, close = b"\x89\x00", b"\x89\x00", b"\x88\x02\x03\xe8"
        assert silent.makefile("rb").read().endswith(ping + ping_again + close)


@pytest.fixture
def redis(app, request, configure, tmp_path):
    """The test's own server, if its parameter asks for one."""
    if not request.param:
        yield None
        return
    if not shutil.which("redis-server"):
        pytest.skip("Needs redis-server")
    port = free_port()
    app.extensions["queue"].length()  # Opened later, it would outlive this Redis and still use it.
    configure(redis_url=f"redis://127.0.0.1:{port}")
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stdout if "Ready to accept" in line)
            with Redis(port=port) as client:
                yield client
        finally:
            process.kill()


@pytest.mark.parametrize("redis", [False, True], indirect=True, ids=["database", "redis"])
def test_across_workers(production_server, redis, dial, chat, configure):
    configure(chat_sockets_per_worker=3, metrics_token="watcher")
    channel, tokens = f"conversation.{chat.id}", [api_token(chat.buyer), api_token(chat.seller)]
    with production_server() as address:

        def dial_until_there_is_room(token):
            def attempt():
                with suppress(InvalidStatus):
                    return dial(address, token, channel)

            return wait_until(attempt)

        sockets = [dial_until_there_is_room(token) for token in tokens * 2]  # Too many for one.
        buyers, sellers = sockets[::2], sockets[1::2]
        if redis:
            wait_until(lambda: redis.pubsub_numsub(bell.CHANNEL)[0][1] >= 2)
            with redis.pubsub(ignore_subscribe_messages=True) as rings:
                rings.subscribe(bell.CHANNEL)
                rings.get_message(timeout=PATIENCE)
                chat.say(chat.buyer, "Rung")
                assert str(chat.seller.id).encode() in wait_until(rings.get_message)["data"].split()
            assert all(each.texts(1) == ["Rung"] for each in sockets)
            redis.shutdown(nosave=True)

        for number, buyer in enumerate(buyers):
            buyer.say("message", conversation_id=chat.id, message_text=str(number))
        bearer = {"Authorization": f"Bearer {tokens[0]}"}
        requests.post(f"{address}{chat.api}/messages", json={"message_text": "R"}, headers=bearer)
        heard = [seller.texts(len(buyers) + 1) for seller in sellers]
        stored = db.session.scalars(select(Message.text).order_by(Message.id)).all()
        assert heard == [stored[bool(redis) :]] * len(sellers)

        end_login(tokens[1])
        chat.say(chat.buyer, "Too late")
        assert all(seller.ending() == ([], 4401) for seller in sellers)
        change(chat.buyer, is_active=False)
        buyers[0].say("message", conversation_id=chat.id, message_text="Banned")
        assert all(buyer.ending()[1] == 4401 for buyer in buyers)
        assert db.session.scalar(select(Message).filter_by(text="Banned")) is None

        metrics = requests.get(f"{address}/metrics", headers={"Authorization": "Bearer watcher"})
        assert f'route="/ws",status="1xx"}} {len(sockets)}\n' in metrics.text
        last = dial_until_there_is_room(api_token(chat.seller))
    assert last.ending() == ([], 1001)
