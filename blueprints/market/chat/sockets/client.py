"""A socket whose person is known. Only the event loop calls its methods."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from blueprints.market.chat.sockets.frames import EVERY_CONVERSATION, Frame, News, as_text
from blueprints.market.chat.sockets.wire import Wire
from shop.market.chat.listening import Listener


@dataclass(eq=False)
class Client:
    wire: Wire
    listener: Listener
    channels: set[str] = field(default_factory=set)

    def reply(self, frame: Frame) -> None:
        """A subscription starts and ends exactly where the client is told that it does."""
        if frame["type"] == "subscribed":
            self.channels.add(frame["channel"])
        elif frame["type"] == "unsubscribed":
            self.channels.discard(frame["channel"])
        self.wire.send(as_text(frame))

    def tell(self, news: Iterable[News]) -> None:
        for each in news:
            if self.channels & {each.channel, EVERY_CONVERSATION}:
                self.wire.send(each.text)
