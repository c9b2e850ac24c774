"""How a feature lets one in a higher layer take part, without importing it."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Hook(Generic[P, T]):
    """Listeners run in the caller's transaction, so one that raises undoes the whole change."""

    def __init__(self) -> None:
        self._listeners: list[Callable[P, T]] = []

    def add(self, listener: Callable[P, T]) -> Callable[P, T]:
        self._listeners.append(listener)
        return listener

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> list[T]:
        return [listener(*args, **kwargs) for listener in self._listeners]
