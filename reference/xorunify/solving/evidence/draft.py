"""A proof while it is written: its further nodes, and its numbers for the search's columns."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from xorunify.guided.columns import Columns, Pair, Vector
from xorunify.guided.kinds.inverses import Twin
from xorunify.proof import model


class Draft:
    """The first nodes of the `steps` come first in the proof, and `further` after them."""

    def __init__(self, columns: Columns, term_count: int, steps: int) -> None:
        self.columns = columns
        self.further: list[model.Node] = []
        self._term_count = term_count
        self._steps = steps
        self._added: defaultdict[int, int] = defaultdict(count().__next__)

    def add(self, node: model.Node) -> int:
        """Returns its position."""
        self.further.append(node)
        return self._steps + len(self.further) - 1

    def splits(
        self, rows: Sequence[Vector], children: Sequence[int], last: model.Node
    ) -> model.Node:
        """One row after the other is zero, with its child, and else the last node follows."""
        for row, child in reversed([*zip(rows, children, strict=False)]):
            last = model.Split(self.vector(row), child, self.add(last))
        return last

    def forget(self, column: int) -> None:
        """It gets a new number when it is next asked for."""
        del self._added[column]

    def pair(self, pair: Pair) -> Pair:
        return self.column(pair[0]), self.column(pair[1])

    def vector(self, vector: Iterable[int]) -> Vector:
        return frozenset(map(self.column, sorted(vector)))

    def column(self, column: int) -> int:
        """In a proof, a flipped atom keeps its number, and its twin is one table further on."""
        columns = self.columns
        if -columns.size <= column < columns.size or column in columns.stand_ins:
            return columns.position(column)
        if isinstance(origin := columns.origins.get(column), Twin):
            return self.column(origin.atom) + self._term_count * (column == origin.twin)
        # An atom is flipped at most twice, so each three tables' length have room for all twins.
        lap, place = divmod(self._added[column], self._term_count)
        return 3 * self._term_count * (lap + 1) + place
