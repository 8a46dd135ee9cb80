"""The minimal solutions of homogeneous linear equations in natural numbers.

This is the algorithm of Contejean and Devie. The *defect* of a vector is the value of the equations
at it. A vector grows by one unit at a time, and only by units that turn its defect towards zero.
With n unknowns, a vector is a bit set that has bit kn + j if unknown j is more than k, so that "at
most" is "subset".
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from operator import add, mul
from typing import TypeAlias

from xorunify.guided.bits import bit_set, members
from xorunify_normalize.limits import Tick, require_few_parts

# A number for each equation: the coefficients of one unknown, or the defect of a vector.
Column: TypeAlias = tuple[int, ...]
_MOST_KNOWN = 50_000  # The number of defects that `_Ways` caches.


def minimal_solutions(
    columns: Sequence[Column], colours: Sequence[Hashable | None], tick: Tick
) -> list[list[int]]:
    """Returns those in which each coloured unknown is at most 1, and no two colours meet.

    A solution lists its unknowns in ascending order, each repeated as often as its value says.
    """
    count = len(columns)
    require_few_parts(count * (1 + count // 1000))
    beside, way_on = _compatible(colours), _Ways(columns)
    found: list[list[int]] = []
    having: dict[int, list[int]] = defaultdict(list)  # The solutions with each bit.
    # Each vector has its defect, and the units that it may still take: none before its first.
    level = {1 << j: (column, beside[j] >> j << j) for j, column in enumerate(columns)}
    while level:
        unsolved = []
        for vector, (defect, allowed) in level.items():
            if any(defect):
                unsolved.append((vector, defect, allowed))
                continue
            bits = list(members(vector))
            found.append(sorted([bit % count for bit in bits]))
            for bit in bits:
                having[bit].append(vector)
        level = {}
        for vector, defect, allowed in unsolved:
            tick()
            for j in members(way_on(defect, allowed)):
                bit = j
                while vector >> bit & 1:
                    bit += count
                larger = vector | 1 << bit
                if larger not in level and larger not in map(larger.__or__, having.get(bit, ())):
                    level[larger] = tuple(map(add, defect, columns[j])), allowed & beside[j]
            require_few_parts((len(level) + len(found)) * (1 + vector.bit_length() // 1000))
    return found


def holding(solutions: Sequence[list[int]], count: int) -> list[int]:
    """Returns for each of `count` unknowns the solutions that contain it, as a bit set."""
    numbers: list[list[int]] = [[] for _ in range(count)]
    for number, solution in enumerate(solutions):
        for unknown in set(solution):
            numbers[unknown].append(number)
    return list(map(bit_set, numbers))


def _compatible(colours: Sequence[Hashable | None]) -> list[int]:
    """Returns for each unknown the units that a vector which contains it may still take."""
    with_colour: dict[Hashable, int] = defaultdict(int)
    for j, colour in enumerate(colours):
        with_colour[colour] |= 1 << j
    return [
        -1 if colour is None else with_colour[None] | with_colour[colour] ^ 1 << j
        for j, colour in enumerate(colours)
    ]


class _Ways:
    """Gives the units by which a vector may grow, as a bit set, from its defect."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        # For each equation, the units that raise its defect, and those that lower it.
        self._signs = [[0, 0] for _ in columns[0]] if columns else []
        for j, column in enumerate(columns):
            for signs, n in zip(self._signs, column, strict=True):
                signs[n < 0] |= bool(n) << j
        self._known: dict[Column, tuple[int, list[int]]] = {}

    def __call__(self, defect: Column, allowed: int) -> int:
        """The set is empty if, in some equation, no allowed unit opposes the defect."""
        if len(defect) == 1:
            return self._signs[0][defect[0] > 0] & allowed
        if defect not in self._known:
            if len(self._known) > _MOST_KNOWN:
                self._known.clear()
            towards = [j for j, c in enumerate(self._columns) if sum(map(mul, c, defect)) < 0]
            needs = [signs[n > 0] for signs, n in zip(self._signs, defect, strict=True) if n]
            self._known[defect] = bit_set(towards), needs
        units, needs = self._known[defect]
        return units & allowed if all(map(allowed.__and__, needs)) else 0
