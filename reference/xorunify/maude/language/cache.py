"""Keeps what is derived from a module, and is needed by many of its commands."""

from collections.abc import Callable, Hashable
from typing import TypeVar

CAPACITY = 512
FEW = 64  # The capacity of a table of whole modules.
_Value = TypeVar("_Value")


def kept(
    owner: object, table: str, key: Hashable, compute: Callable[[], _Value], capacity: int = 0
) -> _Value:
    """The value of `compute`, which the key must determine, from a table that dies with its owner.

    A full table forgets everything. A computation that raises leaves no entry. So a refusal is
    always worded for the command that meets it, and a timeout does not spoil the next command.
    """
    values: dict[Hashable, _Value] = vars(owner).setdefault(table, {})
    if key not in values:
        if len(values) >= (capacity or CAPACITY):
            values.clear()
        values[key] = compute()
    return values[key]
