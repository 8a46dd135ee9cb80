"""A bounded cache, for what is derived from a module and is needed by many of its commands."""

from collections.abc import Callable
from typing import Generic, TypeVar

CAPACITY = 512
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Cache(Generic[_Key, _Value]):
    """When it is full, it forgets everything.

    A computation that raises leaves no entry. So a refusal is always worded for the command that
    meets it, and a command whose time runs out does not spoil the next.
    """

    def __init__(self) -> None:
        self._values: dict[_Key, _Value] = {}

    def get(self, key: _Key, compute: Callable[[], _Value]) -> _Value:
        """The key must determine the value that `compute` returns."""
        if key in self._values:
            return self._values[key]
        if len(self._values) >= CAPACITY:
            self._values.clear()
        self._values[key] = value = compute()
        return value
