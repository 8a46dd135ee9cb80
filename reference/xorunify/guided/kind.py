"""The interface through which a theory plugs into the search.

`Kind` itself describes a free symbol. Each theory is a subclass that overrides some of its methods,
and an instance serves one search.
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
    exact: ClassVar[bool] = True  # Whether `State.assumed` has all that its cases assume.

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        """Returns the vector of a subterm, given the vectors of its arguments."""
        assert isinstance(term, App)
        args = [*map(vectors.__getitem__, term.args)]
        return columns.define(position, (term.symbol, len(args)), args, self.loose)

    # How is a loose atom made rigid?

    def restate(self, state: State, atom: int) -> Step | None:
        """Returns a step with one case, if one is worth taking before any atom is made rigid."""
        return None

    def make_rigid(self, state: State, atom: int) -> Step | None:
        """Returns a step towards making a loose atom rigid, or None if it is now rigid."""
        return None

    def keep_below(self, state: State, atom: int, argument: int) -> Step | None:
        """Returns a step towards showing that a rigid atom exceeds this argument, if needed."""
        return None

    def covered(self, state: State, thoroughly: bool) -> Step | None:
        """Returns a failure if an atom is wrongly assumed rigid. Another case has its solutions."""
        return None

    # Which atoms can be equal? A group is all the atoms with one head in a row of rigid atoms.

    def can_pair_off(self, columns: Columns, group: Sequence[int]) -> bool:
        return len(group) % 2 == 0

    def partners(self, columns: Columns, group: list[int]) -> tuple[int, list[int]]:
        """Chooses an atom of the group to branch on, and returns it with those it can equal."""
        # Ground atoms go first, since pairing off the others could leave them too few partners.
        if len(group) > 2 and not (ground := columns.ground()).isdisjoint(group):
            group.sort(key=ground.__contains__)
            return group.pop(len(group) - len(ground.intersection(group))), group
        return group[0], group[1:]

    # What follows if two atoms are equal?

    def decomposes(self, state: State, a: int, b: int) -> bool:
        """Whether two atoms with one head, which a row equates, can be merged without a split."""
        return True

    def merge(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """Makes two unsolved atoms equal. Returns the rows for their arguments."""
        return state.merge(a, b, why)

    def assume_equal(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """Merges atoms as a case's assumption. Returns vectors that are all zero iff it holds."""
        state.assumed.append(row := frozenset((a, b)))
        return self.merge(state, a, b, why) or [row]

    # What is left when all rows are solved?

    def before_a_split(self, state: State) -> Step | None:
        """Returns a step that continues the work that `when_solved` began, if there is one."""
        return None

    def when_solved(
        self, state: State, kinds: Kinds, tick: Tick
    ) -> Step | tuple[State, Kinds] | None:
        """Returns a step, or a *trial*: a copy of the state with further atoms, to go on in."""
        return None

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        """Returns the atom's normal form, given the normal forms of its arguments."""
        return application(columns.heads[atom][0], args)

    # How is an atom shown in an explanation?

    def introduce(self, say: Printer, atom: int) -> None:
        """Gives the atom a term, if neither the problem nor an `Origin` does."""

    def left_over(self, columns: Columns, atom: int) -> str:
        """Says why the atom's group cannot be paired off."""
        symbol, arity = columns.heads[atom]
        if arity:
            return f"an odd number of its summands have {symbol} on top"
        return f"nothing cancels {symbol}"


FREE = Kind()


class Kinds:
    """The kinds of one search. An atom whose symbol has no kind is free.

    `by_term` gives single subterms a kind, whatever their symbol. Only the kinds in `watching` are
    asked about a state as a whole.
    """

    __slots__ = ("by_symbol", "by_term", "watching")

    def __init__(self, by_symbol: dict[str, Kind]) -> None:
        self.by_symbol = by_symbol
        self.by_term: dict[Term, Kind] = {}
        self.watching: list[Kind] = []

    def watch(self, kind: Kind, terms: Iterable[Term] = (), symbols: Iterable[str] = ()) -> None:
        """Adds a kind. It is asked after the earlier ones, and about any trial that they make."""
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
