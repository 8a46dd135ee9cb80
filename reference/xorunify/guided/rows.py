"""Rows in solved form: union-find, generalized from pairs to sums."""

from __future__ import annotations

from xorunify.guided.columns import Vector
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_SUMMANDS, TOO_MANY_SUMMANDS, Tick


class Rows:
    """Each solved column equals a vector of columns that were unsolved when it was stored.

    Stored vectors are brought up to date only when read, as in path compression.
    """

    __slots__ = ("_summands", "_tick", "solved")

    def __init__(self, tick: Tick) -> None:
        self.solved: dict[int, Vector] = {}
        self._summands = 0
        self._tick = tick

    def copy(self) -> Rows:
        other = Rows(self._tick)
        other.solved = self.solved.copy()
        other._summands = self._summands
        return other

    def solve_for(self, column: int, row: Vector) -> None:
        """Records that a reduced row is zero, by solving it for one of its columns."""
        self.solved[column] = row - {column}
        self._grew(len(row))

    def reduce(self, vector: Vector) -> Vector:
        """The one vector without solved columns that the rows make equal to this one."""
        solved = self.solved.keys()
        if solved.isdisjoint(vector):
            return vector
        if len(vector) == 1:
            (column,) = vector
            return self.value(column)
        total = set(vector)
        for column in solved & vector:
            total ^= self.value(column)
            total.remove(column)
        return frozenset(total)

    def value(self, column: int) -> Vector:
        """`reduce` for one column."""
        vector = self.solved.get(column)
        if vector is None:
            return frozenset((column,))
        if self.solved.keys().isdisjoint(vector):
            return vector
        self._refresh(column)
        return self.solved[column]

    def _refresh(self, column: int) -> None:
        """Reduces stored vectors bottom up, so that `reduce` never has to go deeper than one."""
        solved = self.solved
        keys = solved.keys()
        stack = [column]
        while stack:
            self._tick()
            vector = solved[stack[-1]]
            if stale := [c for c in keys & vector if not keys.isdisjoint(solved[c])]:
                stack += stale
            else:
                reduced = solved[stack.pop()] = self.reduce(vector)
                self._grew(len(reduced) - len(vector))

    def _grew(self, summands: int) -> None:
        self._summands += summands
        if self._summands > MAX_SUMMANDS:
            raise LimitError(TOO_MANY_SUMMANDS)
