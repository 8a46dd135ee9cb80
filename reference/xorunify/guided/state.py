"""A state of the search: the problem, plus what was assumed on the way here."""

from __future__ import annotations

from xorunify.guided.columns import INVERSE, Columns, Pair, Vector
from xorunify.guided.rows import Rows


class State:
    """Its solutions make all rows zero, and keep the `different` pairs apart.

    They also give each `oriented` inverse a value with inv on top in normal form, so that it
    behaves like an atom with a free head: it is one summand, and larger than its argument.
    """

    __slots__ = ("assumed", "columns", "different", "oriented", "pending", "rows", "twins")

    def __init__(self, columns: Columns, rows: Rows, pending: list[Vector]) -> None:
        self.columns = columns
        self.rows = rows
        self.pending = pending  # The rows that are not in solved form, the next one last.
        self.assumed: tuple[Pair, ...] = ()  # Merged pairs that the rows did not imply.
        self.different: tuple[Pair, ...] = ()
        self.oriented: frozenset[int] = frozenset()
        self.twins: tuple[int, ...] = ()

    def copy(self) -> State:
        other = State(self.columns, self.rows.copy(), self.pending.copy())
        other.assumed = self.assumed
        other.different = self.different
        other.oriented = self.oriented
        other.twins = self.twins
        return other

    def is_oriented(self, atom: int) -> bool:
        return self.columns.heads[atom] != INVERSE or atom in self.oriented

    def arguments(self, atom: int) -> list[Vector]:
        return list(map(self.rows.reduce, self.columns.args[atom]))

    def violated(self) -> Pair | None:
        """A pair that should differ, though the rows make its arguments equal."""
        args, reduce = self.columns.args, self.rows.reduce
        for a, b in self.different:
            # Constants are never split on, and the first arguments nearly always settle it.
            if reduce(args[a][0]) == reduce(args[b][0]) and self.arguments(a) == self.arguments(b):
                return a, b
        return None

    def merge(self, a: int, b: int) -> None:
        """Makes two unsolved atoms with one head equal. Every head is injective, inv included."""
        if b in self.oriented:
            a, b = b, a
        self.rows.solved[b] = frozenset((a,))
        args = self.columns.args
        self.pending += map(frozenset.__xor__, reversed(args[a]), reversed(args[b]))

    def flip(self, atom: int) -> int:
        """Restates u = inv(t) as t = inv(u), where u is now a variable. Returns the new atom."""
        variable, twin = self.columns.flip(atom)
        self.rows.solved[atom] = frozenset((variable,))
        self.pending.append(self.columns.args[atom][0] ^ {twin})
        self.twins += (twin,)
        return twin
