"""A problem as linear algebra over GF(2).

Vectors are sets of columns and not bit masks, so that a short one is cheap in a large problem.

With n subterms, the one at position i is column i if it is an atom and i - n if it is a variable.
So a column is a variable iff it is negative, and the least is the one that was written first.
Columns that the search adds lie beyond these, on the same side of zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from typing import Protocol, TypeAlias

from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.term import Term, Var, name_of
from xorunify_normalize.theory.theory import Theory, symbols_of

Vector: TypeAlias = frozenset[int]
# A symbol and its arity. Rigid atoms can be equal only if their heads are.
Head: TypeAlias = tuple[str, int]
Pair: TypeAlias = tuple[int, int]


class Origin(Protocol):
    """The record of a step that added some columns. It can say what they stand for."""

    def values(self, value_of: Callable[[Vector], Term | None]) -> dict[int, Term | None]:
        """Their values under a unifier of any branch, or None if it does not fit the case."""

    def term(self, column: int, term_of: Callable[[int], Term], fresh: Iterator[Var]) -> Term:
        """The term that an explanation shows for one of the columns."""


class Columns:
    """What all states of one search have in common. `nodes` are the subterms of the equations."""

    def __init__(self, nodes: Sequence[Term], theory: Theory) -> None:
        self.nodes = nodes
        self.size = size = len(nodes)
        self.theory = theory
        self.rows: list[Vector] = []  # The sum of the two sides of each equation.
        self.atoms: list[int] = []  # The problem's own atoms, arguments first.
        self.variables: dict[int, Var] = {}  # The problem's. A sorted one is an atom too.
        self.stand_ins: dict[int, int] = {}  # Variables that replace the subterm at a position.
        self.heads: dict[int, Head] = {}
        self.args: dict[int, list[Vector]] = {}
        self.loose: set[int] = set()  # The atoms that may turn out not to be one summand.
        self.origins: dict[int, Origin] = {}
        self.guessed: set[int] = set()  # Added columns whose values no unifier determines.
        self._ground: set[int] | None = None
        self._original: Columns | None = None
        self._atom_numbers, self._variable_numbers = count(size), count(-size - 1, -1)

    def define(self, atom: int, head: Head, args: list[Vector], loose: bool) -> Vector:
        self.heads[atom] = head
        self.args[atom] = args
        if loose:
            self.loose.add(atom)
        return frozenset((atom,))

    def spare(self) -> int:
        """Returns an unused column for an atom. All higher columns are unused too."""
        return next(self._atom_numbers)

    def new_variable(self) -> int:
        return next(self._variable_numbers)

    def scratch(self) -> Columns:
        """Returns a copy in which temporary atoms can be defined."""
        other = object.__new__(Columns)
        vars(other).update(vars(self))
        other.heads, other.args, other.loose = dict(self.heads), dict(self.args), set(self.loose)
        other._original = self.lasting()
        return other

    def lasting(self) -> Columns:
        """Returns the original if this is a `scratch` copy, and otherwise these columns."""
        return self._original or self

    def ground(self) -> set[int]:
        """The atoms of the problem that hold no variable."""
        if self._ground is None:
            ground = self._ground = set()
            for atom in self.atoms:
                if atom not in self.variables and all(map(ground.issuperset, self.args[atom])):
                    ground.add(atom)
        return self._ground

    def position(self, column: int) -> int:
        """Where a column of the problem stands among its subterms."""
        return self.stand_ins.get(column, column % self.size)

    def fresh_variables(self) -> Iterator[Var]:
        used = set(map(name_of, chain(self.nodes, symbols_of(self.theory))))
        yield from map(Var, fresh_names("V", used))
