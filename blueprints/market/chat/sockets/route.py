import os
import socket
from collections.abc import Collection

from flask import Blueprint, Flask, Response, current_app, request
from wsproto.utilities import ProtocolError

from blueprints.market.chat.sockets import bell
from blueprints.market.chat.sockets.hub import Hub
from blueprints.market.chat.sockets.wire import handshake
from shop.core.networks import subscriber
from shop.market.chat import events

RETRY_SECONDS = 60

bp = Blueprint("market_chat_socket", __name__)


def init_app(app: Flask) -> None:
    app.extensions["chat_hub"] = Hub(app)


@events.committed.add
def _announce(customer_ids: Collection[int]) -> None:
    _hub().watcher.wake(customer_ids)
    bell.ring(customer_ids)


@bp.get("/ws", websocket=True)
def connect() -> Response:
    """No cookie counts here, so another site's page gains nothing by connecting."""
    connection = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
    try:
        greeting = handshake(request.headers)
    except ProtocolError:
        return explain()
    address = subscriber(request.remote_addr or "unknown")
    if connection and _hub().adopt(lambda: _take(connection), greeting, address):
        return Response(status=101)  # For the access log and metrics. The hub sends the real one.
    wait = {"Retry-After": str(RETRY_SECONDS)}
    return Response("No socket is free. Poll instead.\n", 503, wait, mimetype="text/plain")


@bp.get("/ws")
def explain() -> Response:
    version = {"Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    return Response("This address is a WebSocket.\n", 426, version, mimetype="text/plain")


def _take(connection: socket.socket) -> socket.socket:
    """WSGI cannot hand a connection over, so the server is left one whose caller has hung up."""
    taken = connection.dup()
    dead_end, caller = socket.socketpair()
    with dead_end, caller:
        os.dup2(dead_end.fileno(), connection.fileno(), inheritable=False)
    return taken


def _hub() -> Hub:
    hub: Hub = current_app.extensions["chat_hub"]
    return hub
