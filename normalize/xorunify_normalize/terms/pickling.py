"""Builds pickles that call only public constructors, so that they outlive any private name."""

from collections.abc import Callable, Mapping
from typing import TypeVar

_Key = TypeVar("_Key")


class Call:
    """Unpickles as the result of the call. This class itself does not appear in the pickle."""

    __slots__ = ("_args", "_function")

    def __init__(self, function: Callable[..., object], *args: object) -> None:
        self._function, self._args = function, args

    def __reduce__(self) -> tuple[object, ...]:
        return self._function, self._args


def after(calls: Mapping[_Key, Call], value: object) -> Call:
    """Unpickles as `value`, which may hold the calls. A call may hold only earlier calls.

    The calls are written first, in order. Pickle remembers what it has written, so it never
    recurses along a chain of calls, however deep the term.
    """
    return Call(list.pop, [*calls.values(), value])
