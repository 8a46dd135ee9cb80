"""Pickles that only call public constructors, so that they outlive any private name."""

from collections.abc import Callable, Mapping
from typing import TypeVar

_Key = TypeVar("_Key")


class Call:
    """Unpickles as the result of the call. Its own class does not appear in the pickle."""

    __slots__ = ("_args", "_function")

    def __init__(self, function: Callable[..., object], *args: object) -> None:
        self._function, self._args = function, args

    def __reduce__(self) -> tuple[object, ...]:
        return self._function, self._args


def after(calls: Mapping[_Key, Call], value: object) -> Call:
    """Unpickles as `value`, which may hold the calls. Each of those holds only earlier ones.

    Pickle remembers what it has written, so in this order it never recurses along a chain of calls.
    """
    return Call(list.pop, [*calls.values(), value])
