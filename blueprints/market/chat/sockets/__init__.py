"""The WebSocket at /ws.

`route` takes each connection from the web server, whose thread is then free. The process's `hub`
holds them all on one event loop, as a `client` on a `wire`, and has `frames` answer what they say.
The `watcher` reads the database for all of them, and the `bell` tells it when to look.
"""
