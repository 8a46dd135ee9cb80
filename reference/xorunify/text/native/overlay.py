"""A changed copy of a mapping that costs nothing to make, however large the mapping is."""

from collections.abc import Callable, Iterator, Mapping, MutableMapping
from typing import TypeVar

_K = TypeVar("_K")
_V = TypeVar("_V")


class Overlay(MutableMapping[_K, _V]):
    """Shows each value of `base` as `seen` maps it, and hides those for which that gives None.

    What is written goes to `own`, and leaves `base` as it is.
    """

    def __init__(self, base: Mapping[_K, _V], seen: Callable[[_K, _V], _V | None]) -> None:
        self.own: dict[_K, _V] = {}
        self._base, self._seen = base, seen

    def __getitem__(self, key: _K) -> _V:
        if key in self.own:
            return self.own[key]
        if (value := self._seen(key, self._base[key])) is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: _K, value: _V) -> None:
        self.own[key] = value

    def __delitem__(self, key: _K) -> None:
        del self.own[key]

    def __iter__(self) -> Iterator[_K]:
        return (key for key in {**self._base, **self.own} if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)
