"""Rows in solved form: union-find, generalized from pairs to sums."""

from __future__ import annotations

from xorunify.guided.columns import Vector
from xorunify_normalize.limits import Tick, require_few_summands


class Rows:
    """Each solved column equals a vector of columns that were unsolved when it was stored.

    Stored vectors are brought up to date only when read, as in path compression.
    """

    __slots__ = ("_keys", "_summands", "_tick", "solved")

    def __init__(self, tick: Tick) -> None:
        self.solved: dict[int, Vector] = {}
        self._keys = self.solved.keys()
        self._summands = 0
        self._tick = tick

    def copy(self) -> Rows:
        other = Rows(self._tick)
        other.solved.update(self.solved)
        other._summands = self._summands
        return other

    def solve_for(self, column: int, row: Vector) -> None:
        """Records that a reduced row is zero, by solving it for one of its columns."""
        self.solved[column] = row - {column}
        self._grew(len(row))

    def reduce(self, vector: Vector) -> Vector:
        """The one vector without solved columns that the rows make equal to this one."""
        if len(vector) == 1:  # By far the most frequent case.
            (column,) = vector
            if (value := self.solved.get(column)) is None:
                return vector
            return value if self._keys.isdisjoint(value) else self._refresh(column)
        if not (solved := self._keys & vector):
            return vector
        total = set(vector)
        for column in solved:
            total ^= self.value(column)
            total.remove(column)
        return frozenset(total)

    def value(self, column: int) -> Vector:
        """`reduce` for one column."""
        if (value := self.solved.get(column)) is None:
            return frozenset((column,))
        return value if self._keys.isdisjoint(value) else self._refresh(column)

    def _refresh(self, column: int) -> Vector:
        """Reduces stored vectors bottom up, so that `reduce` never has to go deeper than one."""
        solved, keys = self.solved, self._keys
        stack = [column]
        while stack:
            self._tick()
            vector = solved[stack[-1]]
            if stale := [c for c in keys & vector if not keys.isdisjoint(solved[c])]:
                stack += stale
            else:
                reduced = solved[stack.pop()] = self.reduce(vector)
                self._grew(len(reduced) - len(vector))
        return solved[column]

    def _grew(self, summands: int) -> None:
        self._summands += summands
        require_few_summands(self._summands)
