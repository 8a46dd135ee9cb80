"""Removes the unifiers that others subsume, mostly without matching.

A leaf's unifier σ is an mgu of the problem plus the rows assumed on its branch. So σ is at least as
general as another unifier τ iff τ makes those rows zero. Such an answer is *exact*. It is not if
its branch has a guessed column, or a kind assumes more than rows. Then τ must still make the rows
without guessed columns zero, and matching decides among the τ that do.
"""

from collections.abc import Callable, Iterable, Sequence
from operator import is_

from xorunify.guided import sums
from xorunify.guided.columns import Vector
from xorunify.guided.leaf import Leaf
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import ZERO, Term, Var

_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Answer:
    """The part of a leaf that minimization needs. It is much smaller than the leaf's state."""

    __slots__ = ("_origins", "_values", "assumed", "bindings", "exact", "has_fresh_variables")

    def __init__(self, leaf: Leaf) -> None:
        columns = leaf.state.columns
        self._origins = columns.origins
        self.assumed = tuple(leaf.state.assumed)
        self.exact = not columns.guessed or columns.guessed.isdisjoint(leaf.state.added)
        for kind in leaf.kinds.watching:
            self.exact &= kind.exact
        if not self.exact:
            self.assumed = tuple(filter(columns.guessed.isdisjoint, self.assumed))
        self._values: dict[int, Term | None] = {}
        if leaf.state.depth and (self.assumed or not self.exact):  # Else no value is needed.
            own = columns.atoms
            if not all(kind.injective for kind in leaf.kinds.watching):  # Arguments too.
                own = [*own, *columns.variables, *columns.stand_ins]
            self._values.update(leaf.values(own))
        self.bindings: dict[Var, Term] = leaf.bindings()
        self.has_fresh_variables = leaf.has_fresh_variables

    def value(self, column: int) -> Term | None:
        """The value of a column from any branch, or None if this answer does not fit its case."""
        if column not in self._values:
            self._values.update(self._origins[column].values(self.total))
        return self._values[column]

    def total(self, vector: Iterable[int]) -> Term | None:
        summands = list(map(self.value, vector))
        if len(summands) == 1:
            return summands[0]
        return None if None in summands else sums.total(filter(None, summands))

    def weight(self) -> int:
        """Estimates the answer's memory, in machine words."""
        terms = {*self.bindings.values(), *filter(None, self._values.values())}
        return 12 * len(self._values) + sum([50 + len(t.args) for t in terms if t.args])


def minimal(
    answers: Sequence[Answer], tick: Tick, matched: Callable[[int, int], int]
) -> list[Answer]:
    """Returns the answers that no other subsumes, and of equivalent ones the first.

    For an answer i that is not exact, `matched(i, candidates)` gives its instances, as a bit set.
    An instance is missed only if an `Origin` gives None although some values would fit its case.
    """
    for answer in answers:
        if (answer.exact and not answer.assumed) or len(answers) == 1:
            return [answer]
    zero_in = _zero_in({row for answer in answers for row in answer.assumed}, answers, tick)
    kept = (1 << len(answers)) - 1
    for number, answer in enumerate(answers):
        tick()
        if kept >> number & 1:
            instances = kept ^ 1 << number
            for row in answer.assumed:
                instances &= zero_in[row]
            kept ^= instances if answer.exact else matched(number, instances)
    return [answer for answer, bit in zip(answers, f"{kept:b}"[::-1], strict=False) if bit == "1"]


def _zero_in(rows: set[Vector], answers: Sequence[Answer], tick: Tick) -> dict[Vector, int]:
    """Returns for each row the answers that make it zero, as a bit set."""
    table: dict[int, list[object]] = {}
    zero_in: dict[Vector, int] = {}
    for row in rows:
        tick()
        if len(row) == 2:  # The most frequent case, and one that needs no sum.
            for column in row.difference(table):
                table[column] = [
                    a._values.get(column) or a.value(column) or object() for a in answers
                ]
            zeros = bytes(map(is_, *map(table.__getitem__, row)))
        else:
            zeros = bytes(answer.total(row) is ZERO for answer in answers)
        zero_in[row] = int(zeros.translate(_DIGITS)[::-1], 2)
    return zero_in
