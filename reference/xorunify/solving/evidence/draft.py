"""A proof while it is being written, with the translation of the search's columns to its own."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from xorunify.guided.columns import Columns, Pair, Vector
from xorunify.guided.kinds.inverses import Twin
from xorunify.guided.kinds.powers.links import Path
from xorunify.guided.pairing import Cycle, Pairing
from xorunify.proof import model


class Draft:
    """A proof starts with one node for each of the search's `steps`. `further` has the others."""

    def __init__(self, columns: Columns, term_count: int, steps: int) -> None:
        self.columns = columns
        self.further: list[model.Node] = []
        self._term_count = term_count
        self._steps = steps
        self._added: defaultdict[int, int] = defaultdict(count().__next__)

    def add(self, node: model.Node) -> int:
        """Adds a further node, and returns its position in the proof."""
        self.further.append(node)
        return self._steps + len(self.further) - 1

    def splits(
        self, rows: Sequence[Vector], children: Sequence[int], last: model.Node
    ) -> model.Node:
        """Chains a `Split` for each row and its child. If no row is zero, `last` follows."""
        for row, child in reversed([*zip(rows, children, strict=False)]):
            last = model.Split(self.vector(row), child, self.add(last))
        return last

    def forget(self, column: int) -> None:
        """Lets the column get a new number when it is next asked for."""
        del self._added[column]

    def cases(self, step: Pairing, children: list[int]) -> list[model.Case]:
        found = zip(step.pairs, children, strict=True)
        return [model.Case(self.pair(pair), child) for pair, child in found if child]

    def witnesses(self, cycle: Cycle) -> list[model.Witness]:
        return [model.Witness(self.column(a), self.vector(w)) for a, w in cycle.witnesses.items()]

    def path(self, path: Path) -> list[int]:
        """A link of the search may have several factors, and a proof has a link for each."""
        return [way * self.column(k.position) for link, way in path for k in link.factors[::way]]

    def pair(self, pair: Pair) -> Pair:
        return self.column(pair[0]), self.column(pair[1])

    def vector(self, vector: Iterable[int]) -> Vector:
        return frozenset(map(self.column, sorted(vector)))

    def column(self, column: int) -> int:
        """Returns the proof's number for a column of the search.

        A term's column is its position in the table of terms. A flipped atom keeps its number, and
        the number of its twin is higher by the length of that table.
        """
        columns = self.columns
        if -columns.size <= column < columns.size or column in columns.stand_ins:
            return columns.position(column)
        if isinstance(origin := columns.origins.get(column), Twin):
            return self.column(origin.atom) + self._term_count * (column == origin.twin)
        # Added columns are numbered in blocks as long as the table. An atom is flipped at most
        # twice, so each block is followed by two that are left free for twins.
        lap, place = divmod(self._added[column], self._term_count)
        return 3 * self._term_count * (lap + 1) + place
