"""The table for hash-consing: it holds one object for each key, and does not keep it alive.

WeakValueDictionary does the same, but a search spends a third of its time in its Python methods.
"""

import os
import threading
import weakref
from typing import Generic, TypeVar

_T = TypeVar("_T")
# Two threads that build one term must end with one object. Adding a key is atomic, so the lock
# guards only the removing and replacing of entries whose object is gone. It lies in a list so
# that a forked child, in which no thread would release it, can put a new lock in its place.
_lock = [threading.RLock()]


class _Entry(weakref.ref[_T]):
    __slots__ = ("key",)
    key: object


class Interned(Generic[_T]):
    def __init__(self) -> None:
        entries: dict[object, _Entry[_T]] = {}
        lock = _lock  # At exit, terms may outlive this module's globals.

        def forget(entry: _Entry[_T]) -> None:
            with lock[0]:
                if entries.get(entry.key) is entry:
                    del entries[entry.key]

        self._entries, self._forget = entries, forget
        self.get = entries.get  # An entry, when called, gives the object, or None if that is gone.

    def add(self, key: object, value: _T) -> _T:
        """Stores the value and returns it, or returns the one that another thread stored first."""
        entry = _Entry(value, self._forget)
        entry.key = key
        if self._entries.setdefault(key, entry) is not entry:
            with _lock[0]:
                if (first := self._entries.setdefault(key, entry)()) is not None:
                    return first
                self._entries[key] = entry
        return value


def _renew_lock() -> None:
    _lock[0] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
