from collections.abc import Callable

from shop.core.database import db
from shop.core.i18n import STAFF_LANGUAGE, speaking
from shop.notifications.models import Notification, Topic

Listener = Callable[[Notification], None]

_listeners: list[Listener] = []


@speaking(STAFF_LANGUAGE)
def notify_staff(topic: Topic, message: str, **data: object) -> None:
    """Record it in the current transaction. Word it while `speaking(STAFF_LANGUAGE)`."""
    notification = Notification(type=topic, message=message, data=data)
    db.session.add(notification)
    for listener in _listeners:
        listener(notification)


def on_notification(listener: Listener) -> Listener:
    """Have a higher layer hear of each notification, inside the transaction that records it."""
    _listeners.append(listener)
    return listener
