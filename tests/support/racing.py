import contextvars
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier


def together(requests):
    """Send them at the same moment, each from its own thread. Gives their statuses, sorted."""
    barrier = Barrier(len(requests))

    def run(request):
        barrier.wait()
        return contextvars.Context().run(request).status_code

    with ThreadPoolExecutor(len(requests)) as pool:
        return sorted(pool.map(run, requests))
