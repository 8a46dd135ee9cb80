"""Sorted variables and constants. Each is one summand, so even such a variable is an atom.

All names of one sort have one head. No two constants are equal.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kind
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify_normalize.terms.term import Term, Var


def symbol(sort: str | None) -> str:
    return f":{sort}"


def _is_constant(columns: Columns, atom: int) -> bool:
    return atom not in columns.variables


class Names(Kind):
    congruent = False

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        if isinstance(term, Var):
            columns.variables[position] = term
        return columns.define(position, (symbol(term.sort), 0), [], self.loose)

    def can_pair_off(self, columns: Columns, group: Sequence[int]) -> bool:
        constants = sum(_is_constant(columns, atom) for atom in group)
        return len(group) % 2 == 0 and 2 * constants <= len(group)

    def partners(self, columns: Columns, group: list[int]) -> tuple[int, list[int]]:
        atom = max(group, key=partial(_is_constant, columns))  # Constants have fewer partners.
        return atom, [b for b in group if b != atom and not _is_constant(columns, b)]

    def decomposes(self, state: State, a: int, b: int) -> bool:
        return not (_is_constant(state.columns, a) and _is_constant(state.columns, b))

    def merge(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """If one of the two is a constant, it becomes the representative."""
        return state.merge(b, a, why) if _is_constant(state.columns, b) else state.merge(a, b, why)

    def left_over(self, columns: Columns, atom: int) -> str:
        return f"its names of the sort {columns.nodes[atom].sort} cannot be paired off"


NAMES = Names()
