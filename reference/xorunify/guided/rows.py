"""Rows in solved form: union-find, generalized from pairs to sums.

For backjumping, the rows also record which case splits each of their consequences depends on.
"""

from __future__ import annotations

from functools import reduce
from itertools import count
from operator import or_
from typing import TypeAlias

from xorunify.guided.columns import Vector
from xorunify_normalize.limits import Tick, require_few_summands

# A set of case splits on the current branch: bit d stands for the split at depth d.
Why: TypeAlias = int


# A premise identifies a row that was added under some splits: their Why, then a serial number.
Premise: TypeAlias = int
# A row's support is the premises that it is the sum of, apart from rows that hold on every branch.
# A premise that is used twice cancels, as its row does, and so causes no false dependency.
Support: TypeAlias = frozenset[Premise]
Mark: TypeAlias = tuple[int, int, int]

UNCONDITIONAL: Support = frozenset()
_SERIAL_BITS, _serials = 56, count()
_MOST_PREMISES = 16  # A larger support becomes one new premise, so that memory stays linear.


def premise(why: Why) -> Support:
    return frozenset((why << _SERIAL_BITS | next(_serials),)) if why else UNCONDITIONAL


def why_of(support: Support) -> Why:
    return reduce(or_, support, 0) >> _SERIAL_BITS


def _joined(support: Support) -> Support:
    return support if len(support) <= _MOST_PREMISES else premise(why_of(support))


class Rows:
    """Each solved column equals a vector of columns that were unsolved when it was stored.

    Stored vectors are brought up to date only when read, as in path compression.
    """

    __slots__ = ("_marked", "_summands", "_tick", "_trail", "keys", "solved", "supports")

    def __init__(self, tick: Tick) -> None:
        self.solved: dict[int, Vector] = {}
        self.supports: dict[int, Support] = {}
        self.keys = self.solved.keys()
        self._trail: list[tuple[int, Vector, Support]] = []  # Old values, for `undo`.
        self._marked = False
        self._summands = 0
        self._tick = tick

    def copy(self) -> Rows:
        other = Rows(self._tick)
        other.solved.update(self.solved)
        other.supports = self.supports.copy()
        other._summands = self._summands
        return other

    def mark(self) -> Mark:
        self._marked = True
        return len(self.solved), len(self._trail), self._summands

    def undo(self, mark: Mark) -> None:
        """Takes back all changes since the mark, in time proportional to their number."""
        solved, supports, trail = self.solved, self.supports, self._trail
        size, changes, self._summands = mark
        while len(trail) > changes:
            column, solved[column], supports[column] = trail.pop()
        while len(solved) > size:
            supports.pop(solved.popitem()[0], None)

    def solve_for(self, column: int, row: Vector, support: Support = UNCONDITIONAL) -> None:
        """Records that a reduced row is zero, by solving it for one of its columns."""
        self.solved[column] = row - {column}
        if support:
            self.supports[column] = support if len(support) < 3 else _joined(support)
        if len(row) > 8:
            self._grew(len(row))

    def replace(self, column: int, other: int, why: Why) -> None:
        """Records that an unsolved column equals another."""
        self.solved[column] = frozenset((other,))
        if why:
            self.supports[column] = premise(why)

    def reduce(self, vector: Vector) -> Vector:
        """Returns the one vector without solved columns that the rows make equal to this one."""
        solved, is_reduced = self.solved, self.keys.isdisjoint
        if is_reduced(vector):
            return vector
        if len(vector) == 1:
            (column,) = vector
            return value if is_reduced(value := solved[column]) else self._refresh(column)
        total = set(vector)
        for column in vector:
            if column in solved:
                total ^= value if is_reduced(value := solved[column]) else self._refresh(column)
                total.remove(column)
        return frozenset(total)

    def value(self, column: int) -> Vector:
        """Returns the reduced form of one column."""
        if (value := self.solved.get(column)) is None:
            return frozenset((column,))
        return value if self.keys.isdisjoint(value) else self._refresh(column)

    def support(self, vector: Vector) -> Support:
        """The premises that equate the vector with its reduced form. Call `reduce` on it first."""
        total, supports = UNCONDITIONAL, self.supports
        for column in vector:
            if column in supports:
                total ^= supports[column]
        return total

    def why(self, vector: Vector) -> Why:
        """The splits that make the vector equal to its reduced form."""
        if not self.supports:
            return 0
        self.reduce(vector)
        return why_of(self.support(vector))

    def _refresh(self, column: int) -> Vector:
        """Reduces stored vectors from the bottom up, so that `reduce` never recurses deeply."""
        solved, keys = self.solved, self.keys
        stack = [column]
        while stack:
            self._tick()
            vector = solved[top := stack[-1]]
            if stale := [c for c in keys & vector if not keys.isdisjoint(solved[c])]:
                stack += stale
                continue
            support = self.supports.get(top, UNCONDITIONAL)
            if self._marked:
                self._trail.append((top, vector, support))
            reduced = solved[stack.pop()] = self.reduce(vector)
            self._grew(len(reduced) - len(vector))
            if self.supports and (more := self.support(vector)):
                self.supports[top] = _joined(support ^ more)
        return solved[column]

    def _grew(self, summands: int) -> None:
        self._summands += summands
        require_few_summands(self._summands)
