"""The parts of a system, and what a branch has decided about them. Sets of parts are bit sets."""

from __future__ import annotations

from typing import NamedTuple

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.bags.diophantine import holding, minimal_solutions
from xorunify.guided.kinds.bags.systems import Merged, System
from xorunify.guided.rows import Why
from xorunify_normalize.limits import Tick


class Parts:
    def __init__(self, system: System, tick: Tick) -> None:
        self.system = system
        columns = list(zip(*system.counts, strict=True))
        colours = [unknown.colour for unknown in system.unknowns]
        self.solutions = minimal_solutions(columns, colours, tick)
        self.singles = len(colours) - colours.count(None)
        self.of_unknown = holding(self.solutions, len(columns))

    def singles_in(self, part: int) -> list[int]:
        return [unknown for unknown in self.solutions[part] if unknown < self.singles]

    def undecided(self) -> Sharing:
        unknowns = range(len(self.of_unknown))
        every_part = (1 << len(self.solutions)) - 1
        return Sharing(
            self, every_part, (), (*unknowns,), (*unknowns[self.singles :],), self.system.why
        )


class Sharing(NamedTuple):
    """The decisions so far. A part that is neither `open` nor `filled` is empty."""

    parts: Parts
    open: int
    filled: tuple[tuple[int, Vector], ...]
    hungry: tuple[int, ...]  # The unknowns without a filled part.
    waiting: tuple[int, ...]  # The unknowns, other than singles, that are not gathered yet.
    why: Why

    def open_in(self, unknown: int) -> int:
        return self.open & self.parts.of_unknown[unknown]

    def neediest(self) -> int | None:
        """Returns the first hungry unknown with the fewest open parts, if any is hungry."""
        if not self.hungry:
            return None
        of_unknown = self.parts.of_unknown
        ways = [(self.open & of_unknown[unknown]).bit_count() for unknown in self.hungry]
        return self.hungry[ways.index(min(ways))]

    def with_empty(self, parts: int, why: Why) -> Sharing:
        return Sharing(
            self.parts, self.open & ~parts, self.filled, self.hungry, self.waiting, self.why | why
        )

    def with_filled(self, part: int, vector: Vector) -> Sharing:
        """Fills a part. A single has one element, so its other parts become empty."""
        decided, solution = 1 << part, self.parts.solutions[part]
        for single in self.parts.singles_in(part):
            decided |= self.parts.of_unknown[single]
        hungry = tuple([unknown for unknown in self.hungry if unknown not in solution])
        filled = (*self.filled, (part, vector))
        return Sharing(self.parts, self.open & ~decided, filled, hungry, self.waiting, self.why)

    def held_by(self, unknown: int) -> list[Vector]:
        """Lists each copy of a filled part in the unknown, in the order of filling."""
        solutions = self.parts.solutions
        return [v for part, v in self.filled for _ in range(solutions[part].count(unknown))]


class Notes(NamedTuple):
    """What a state records about bags. `columns` counts the columns taken on its branch."""

    merged: Merged = ()
    systems: tuple[System, ...] = ()
    sharing: Sharing | None = None
    columns: int = 0
