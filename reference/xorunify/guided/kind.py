"""What the search asks about an atom. The answers here are those for a free symbol.

A theory is a subclass that overrides some. One instance serves one search.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.printer import Printer
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, application


class Kind:
    loose: ClassVar[bool] = False  # Whether a case must show that an atom is one summand.
    injective: ClassVar[bool] = True  # Whether equal atoms have equal arguments in every state.
    congruent: ClassVar[bool] = True  # Whether equal arguments make atoms equal.
    exact: ClassVar[bool] = True  # Whether all that its cases assume is among the assumed rows.

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        """The vector of a subterm, given those of its arguments."""
        assert isinstance(term, App)
        args = [*map(vectors.__getitem__, term.args)]
        return columns.define(position, (term.symbol, len(args)), args, self.loose)

    # How is it made rigid?

    def restate(self, state: State, atom: int) -> Step | None:
        """A step without a split that is worth taking before any atom is made rigid."""
        return None

    def make_rigid(self, state: State, atom: int) -> Step | None:
        """A step towards making a loose atom rigid. None if it is so now."""
        return None

    def keep_below(self, state: State, atom: int, argument: int) -> Step | None:
        """A step towards showing that a rigid atom is larger than this argument, unless it is."""
        return None

    def covered(self, state: State, thoroughly: bool) -> Step | None:
        """A failure, if an atom that is assumed rigid cannot be: another case has its solutions."""
        return None

    # Can these be equal? A group is all the atoms with one head in a sum of rigid atoms.

    def can_pair_off(self, columns: Columns, group: Sequence[int]) -> bool:
        return len(group) % 2 == 0

    def partners(self, columns: Columns, group: list[int]) -> tuple[int, list[int]]:
        """One of the group, and those that it can equal."""
        # Pairing two atoms with variables first could leave too few for those without.
        if len(group) > 2 and not (ground := columns.ground()).isdisjoint(group):
            group.sort(key=ground.__contains__)
            return group.pop(len(group) - len(ground.intersection(group))), group
        return group[0], group[1:]

    # What follows if they are?

    def decomposes(self, state: State, a: int, b: int) -> bool:
        """Whether two atoms with one head, which the rows make equal, can be merged as they are."""
        return True

    def merge(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """Makes two unsolved atoms equal. Returns the rows for their arguments."""
        return state.merge(a, b, why)

    def assume_equal(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """As `merge`, for a case. Returns vectors that are all zero iff the atoms are equal."""
        state.assumed.append(row := frozenset((a, b)))
        return self.merge(state, a, b, why) or [row]

    # What is left when all rows are solved?

    def before_a_split(self, state: State) -> Step | None:
        """A step that is left over from `when_solved`."""
        return None

    def when_solved(
        self, state: State, kinds: Kinds, tick: Tick
    ) -> Step | tuple[State, Kinds] | None:
        """A step, or a copy of the state with further rows, for the search to go on in."""
        return None

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        """The atom's normal form, from those of its arguments."""
        return application(columns.heads[atom][0], args)

    # Words.

    def introduce(self, say: Printer, atom: int) -> None:
        """Gives the atom a term, if neither the problem nor an `Origin` does."""

    def left_over(self, columns: Columns, atom: int) -> str:
        """Why the atom's group cannot be paired off."""
        symbol, arity = columns.heads[atom]
        if arity:
            return f"an odd number of its summands have {symbol} on top"
        return f"nothing cancels {symbol}"


FREE = Kind()


class Kinds:
    """The kinds of one search. An atom whose symbol has none is free.

    A term may have a kind of its own in `by_term`, whatever it is. Only the kinds in `watching`
    are asked about a state as a whole.
    """

    __slots__ = ("by_symbol", "by_term", "watching")

    def __init__(self, by_symbol: dict[str, Kind]) -> None:
        self.by_symbol = by_symbol
        self.by_term: dict[Term, Kind] = {}
        self.watching: list[Kind] = []

    def watch(self, kind: Kind, terms: Iterable[Term] = (), symbols: Iterable[str] = ()) -> None:
        """It is asked after those before it, and goes on in their trial if they make one."""
        self.watching.append(kind)
        for term in terms:
            self.by_term[term] = kind
        for symbol in symbols:
            self.by_symbol[symbol] = kind

    def of(self, columns: Columns, atom: int) -> Kind:
        return self.by_symbol.get(columns.heads[atom][0], FREE)

    def including(self, symbol: str, kind: Kind) -> Kinds:
        other = Kinds({**self.by_symbol, symbol: kind})
        other.watching = self.watching
        return other
