"""Shoppers and staff. They reach the store only over HTTP, and try again as people do."""

import random
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import requests

from blueprints.demo.gateway.books import Books
from drill.invariants import Promises
from drill.network import direct_session
from drill.stocking import WAVE, Shelves
from drill.tally import Tally

HOLD_SECONDS = 8
TRIES = 4
PATIENCE_WHILE_DOWN = 60
ADDRESS = {
    "first_name": "Ada",
    "last_name": "Obi",
    "phone": "0803 123 4567",
    "address": "12 Allen Avenue",
    "city": "Ikeja",
    "state": "Lagos",
    "country": "Nigeria",
}
HABITS = {
    "paid and came back": 56,
    "paid and closed the tab": 16,
    "paid after the hold expired": 8,
    "paid too little": 2,
    "changed the cart and paid both pages": 4,
    "was declined, then paid": 4,
    "walked away": 10,
}


@dataclass(frozen=True)
class Reply:
    code: str  # Empty for a success.
    data: Any = None


@dataclass
class Visitor:
    stores: Sequence[str]
    dice: random.Random
    headers: dict[str, str]
    replies: Tally

    def call(self, method: str, path: str, body: object = None) -> Reply:
        reply = Reply("no answer")
        for attempt in range(TRIES):
            time.sleep(0.2 * attempt)
            try:
                response = self._send(method, f"/api{path}", body)
                envelope = response.json()
            except requests.RequestException:
                self.replies.add("cut off")
                continue
            self.replies.add(f"{response.status_code} {envelope.get('code', '')}")
            reply = Reply("", envelope["data"]) if response.ok else Reply(envelope["code"])
            if response.status_code < 500:
                break
        return reply

    def call_twice(self, method: str, path: str, body: object = None) -> list[Reply]:
        """A double click."""
        with ThreadPoolExecutor(2) as clicks:
            return list(clicks.map(lambda _: self.call(method, path, body), range(2)))

    def _send(self, method: str, path: str, body: object) -> requests.Response:
        """Like a load balancer, pass over an instance that is not listening."""
        deadline = time.monotonic() + PATIENCE_WHILE_DOWN
        while True:
            url = self.dice.choice(self.stores) + path
            try:
                with direct_session() as session:
                    return session.request(method, url, json=body, headers=self.headers, timeout=60)
            except requests.ConnectionError as error:
                if "refused" not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(0.1)


@dataclass
class Crowd:
    seed: int
    stores: Sequence[str]
    shelves: Shelves
    books: Books
    begun: int = 0
    promises: Promises = field(default_factory=Promises)
    outcomes: Tally = field(default_factory=Tally)
    replies: Tally = field(default_factory=Tally)
    latecomers: list[threading.Timer] = field(default_factory=list)

    def shop(self, number: int) -> None:
        """One shopper's whole visit, and whatever staff then do about the order."""
        self.begun = max(self.begun, number + 1)
        dice = random.Random(f"shopper {self.seed} {number}")  # noqa: S311
        [habit] = dice.choices(list(HABITS), list(HABITS.values()))
        # Each has an address of its own, so that the rate limits can stay on.
        headers = {"X-Forwarded-For": f"198.51.100.{number % 250 + 1}"}
        shopper = Visitor(self.stores, dice, headers, self.replies)
        if not self._fill_cart(shopper, number):
            self.outcomes.add("shopper: could not fill a cart")
            return
        details = {"shipping": ADDRESS | {"email": f"shopper{number}@example.com"}}
        if dice.random() < 0.1:
            started = shopper.call_twice("POST", "/checkout/guest", details)[0]
        else:
            started = shopper.call("POST", "/checkout/guest", details)
        if started.code:
            self.outcomes.add(f"shopper: refused at checkout ({started.code})")
            return
        self.outcomes.add(f"shopper: {habit}")
        self._pay(shopper, habit, started.data["transaction_reference"], details)

    def _fill_cart(self, shopper: Visitor, number: int) -> bool:
        wave, dice = self.shelves.waves[number // WAVE], shopper.dice
        wanted = dice.sample(wave.scarce, dice.choice((1, 1, 2)))
        added = [self._add(shopper, each, dice.choice((1, 1, 2))) for each in wanted]
        if not any(added) and not self._add(shopper, self.shelves.plentiful, 2):
            return False
        for variant_id in dice.sample(self.shelves.from_sellers, dice.choice((0, 0, 1, 2))):
            self._add(shopper, variant_id, dice.choice((1, 2)))
        if dice.random() < 0.3:
            shopper.call("PUT", "/cart/coupon", {"code": wave.coupon})
        return True

    def _add(self, shopper: Visitor, variant_id: int, quantity: int) -> bool:
        reply = shopper.call("POST", "/cart/add", {"variant_id": variant_id, "quantity": quantity})
        if not reply.code:
            shopper.headers["X-Cart-Token"] = reply.data["cart_token"]
        return not reply.code

    def _pay(self, shopper: Visitor, habit: str, reference: str, details: object) -> None:
        match habit:
            case "walked away":
                return
            case "paid after the hold expired":
                self._later(HOLD_SECONDS + 1, lambda: self.books.pay(reference))
                return
            case "paid too little":
                self.books.transaction(reference).amount -= 100
            case "was declined, then paid":
                self.books.leave_unpaid(reference, "failed")
                shopper.call("POST", f"/verify-payment/{reference}")
            case "changed the cart and paid both pages":
                self._add(shopper, self.shelves.plentiful, 1)
                if second := shopper.call("POST", "/checkout/guest", details).data:
                    self.books.pay(second["transaction_reference"])
        self.books.pay(reference)
        if habit == "paid and closed the tab":
            return
        if order := shopper.call("POST", f"/verify-payment/{reference}").data:
            self.promises.paid.append(reference)
            self._after_sale(shopper.dice, order["order_id"])

    def _after_sale(self, dice: random.Random, order_id: int) -> None:
        headers = {"Authorization": f"Bearer {self.shelves.staff_token}"}
        staff, path = Visitor(self.stores, dice, headers, self.replies), f"/admin/orders/{order_id}"
        whim = dice.random()
        if whim < 0.14 and (order := staff.call("GET", path).data):
            key = f"drill-{order_id}"
            unit = {"order_line_id": dice.choice(order["items"])["id"], "quantity": 1}
            what = {"everything": True} if whim < 0.04 else {"lines": [unit]}
            request = {"request_key": key, "restock": dice.random() < 0.5} | what
            if not all(each.code for each in staff.call_twice("POST", f"{path}/refunds", request)):
                self.promises.refunded.append(key)
                self.outcomes.add("staff: refunded, with a double click")
        # The two ranges overlap, so that some orders are cancelled with a refund under way.
        if 0.1 < whim < 0.2 and not staff.call("POST", f"{path}/cancel", {}).code:
            self.promises.cancelled.append(order_id)
            self.outcomes.add("staff: cancelled")
        self._move_a_refund(dice)

    def _move_a_refund(self, dice: random.Random) -> None:
        with self.books.lock:
            if under_way := [each for each in self.books.records.refunds if each.under_way]:
                status = dice.choice(("processing", "processed", "processed", "failed"))
                self.books.move_refund(dice.choice(under_way).id, status)

    def _later(self, seconds: float, act: Callable[[], object]) -> None:
        timer = threading.Timer(seconds, act)
        timer.daemon = True
        timer.start()
        self.latecomers.append(timer)
