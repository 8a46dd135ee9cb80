"""AC unification, by Stickel's reduction to linear Diophantine equations.

A bag is rigid but not injective, so merging two bags only notes that they are equal. When all rows
are solved, the noted pairs become systems of equations on how often any one element occurs.

- An *unknown* is an argument of those bags. It is a *single* if it is known to be one element.
- Each minimal solution of a system has a *part*: a multiset, Stickel's new variable, of which each
  unknown holds as many copies as the solution says. A part is *open* until the search decides that
  it is empty or *filled*.
- A *definition* is an equation such as X = Y ++ a. Definitions never branch, so they go first.
"""

from collections.abc import Iterable, Mapping
from itertools import filterfalse
from typing import TypeAlias

from xorunify.guided.bits import members
from xorunify.guided.columns import Columns, Head, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.kinds.bags.sharing import Notes, Parts, Sharing
from xorunify.guided.kinds.bags.steps import (
    Decide,
    Feed,
    Gather,
    Gathered,
    Share,
    head_of,
    notes_of,
    symbol_of,
)
from xorunify.guided.kinds.bags.systems import (
    Equation,
    InsideItself,
    flattened,
    is_definition,
    next_together,
    system_of,
)
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify.guided.strategy import make_rigid
from xorunify_normalize.limits import Tick, require_few_elements
from xorunify_normalize.terms.order import sorted_bag
from xorunify_normalize.terms.term import App, Term, name_of

_Place: TypeAlias = tuple[Head | None, int]


class Bags(Kind):
    injective = congruent = False

    def __init__(self, tick: Tick) -> None:
        self._tick = tick
        # Branches are too many to have columns of their own, so they all reuse the same nth column.
        self._columns: dict[_Place, int] = {}
        self._elements = 0  # The size of the latest leaf's bags, which is limited.

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        args = [*map(vectors.__getitem__, term.args)]
        return columns.define(position, head_of(name_of(term)), args, self.loose)

    def merge(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        state.rows.replace(b, a, why)
        state.why |= why
        merged, waiting, sharing, columns = notes_of(state)
        state.note(Notes((*merged, ((a, b), why)), waiting, sharing, columns))
        return []

    def before_a_split(self, state: State) -> Step | None:
        if (notes := state.noted(Notes)) is None:
            return None
        if notes.sharing and (step := self._for_parts(state.columns, notes.sharing, notes.columns)):
            return step
        return self._share(state, notes) if notes.systems else None

    def _for_parts(self, columns: Columns, sharing: Sharing, used: int) -> Step | None:
        """Gathers an unknown once its parts are decided, so that a wrong choice fails early."""
        unknown = sharing.neediest()
        ready = list(filterfalse(sharing.open_in, sharing.waiting))
        if ready and (unknown is None or sharing.open_in(unknown)):
            head = sharing.parts.system.head
            gathered = [
                Gathered(j, self._column(columns, (head, n)), sharing.held_by(j))
                for n, j in enumerate(ready, start=used)
            ]
            return Gather(sharing.why, sharing, gathered)
        variable = self._column(columns, (None, used))
        if unknown is not None:
            parts = list(members(sharing.open_in(unknown)))
            return Feed(sharing.why, sharing, variable, unknown, parts)
        return Decide(sharing.why, sharing, variable) if sharing.open else None

    def _column(self, columns: Columns, place: _Place) -> int:
        """Returns the column for this place: an atom if the place has a head, else a variable."""
        if place not in self._columns:
            self._columns[place] = columns.spare() if place[0] else columns.new_variable()
            columns.guessed.add(self._columns[place])
        return self._columns[place]

    def _share(self, state: State, notes: Notes) -> Share | None:
        """Starts on the next system that waits.

        If the unknown that a definition defines has become a bag in the meantime, the definition
        goes back among the merged pairs, to be flattened again.
        """
        merged = notes.merged
        for done, system in enumerate(notes.systems, start=1):
            if system.defining is None or is_definition(state, system.defining):
                after = Notes(merged, notes.systems[done:], None, notes.columns)
                return Share(system.why, system.kinds, Parts(system, self._tick), after)
            merged += (system.defining.source,)
        state.note(notes._replace(merged=merged, systems=()))
        return None

    def when_solved(self, state: State, kinds: Kinds, tick: Tick) -> Step | None:
        self._elements = 0
        if not (notes := notes_of(state)).merged:
            return None
        try:
            equations = [e for pair in notes.merged if (e := flattened(state, pair, tick)).counts]
        except InsideItself:
            return None  # This is an occurs cycle, which the ordering step will now find.
        definitions = [[each] for each in equations if is_definition(state, each)]
        if not definitions and (step := make_rigid(state, kinds, _atoms_among(equations))):
            return step  # An unknown that might be a bag has far more cases than a single.
        groups = definitions or list(next_together(state, equations))
        taken = {each.source for group in groups for each in group}
        merged = tuple([each.source for each in equations if each.source not in taken])
        systems = tuple([system_of(state, kinds, group, bool(definitions)) for group in groups])
        return self._share(state, Notes(merged, systems, None, notes.columns)) if systems else None

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        bag = joined(symbol_of(columns.heads[atom]), args)
        self._elements += len(bag.args)
        require_few_elements(self._elements)
        return bag

    def left_over(self, columns: Columns, atom: int) -> str:
        return f"an odd number of its summands have {symbol_of(columns.heads[atom])} on top"


def _atoms_among(equations: Iterable[Equation]) -> list[int]:
    """Lists the atoms of those unknowns that hold no variable."""
    unknowns = (v for equation in equations for v in equation.counts)
    return sorted({atom for v in unknowns if min(v, default=-1) >= 0 for atom in v})


def elements(symbol: str, term: Term) -> tuple[Term, ...]:
    """Returns the elements of a normal form. Any term but a bag of the symbol is one element."""
    has_symbol = isinstance(term, App) and term.symbol == symbol and len(term.args) > 1
    return term.args if has_symbol else (term,)


def joined(symbol: str, terms: Iterable[Term]) -> Term:
    """Applies the AC symbol to two or more normal forms, and returns the normal form."""
    counts: dict[Term, int] = {}
    size = 0
    for term in terms:
        own = elements(symbol, term) if term.args else (term,)
        require_few_elements(size := size + len(own))
        for element in own:
            counts[element] = counts.get(element, 0) + 1
    return sorted_bag(symbol, counts)
