"""The inverse of a key. u = inv(t) iff t = inv(u), and exactly one of the two has inv on top."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xorunify.guided.columns import Columns, Head, Vector
from xorunify.guided.kind import Kind
from xorunify.guided.printer import Printer
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import App, Term, Var, inv

INVERSE: Head = (INV, 1)


def inverse(term: Term) -> Term:
    """Returns the normal form of inv(term), where the term is a normal form."""
    return term.args[0] if isinstance(term, App) and term.symbol == INV else inv(term)


class Twin(NamedTuple):
    """Restates atom = inv(key) as key = inv(variable), where a new variable replaces the atom.

    The new atom inv(variable) is the `twin`.
    """

    atom: int
    key: Vector
    variable: int
    twin: int
    twin_of: int | None  # If the atom is itself a twin, the atom that it restated.

    def restate(self, state: State, why: Why) -> None:
        state.added[self.variable] = state.added[self.twin] = why
        state.rows.replace(self.atom, self.variable, why)
        state.add(self.key ^ {self.twin}, why)

    def values(self, value_of: Callable[[Vector], Term | None]) -> dict[int, Term | None]:
        own = value_of(frozenset((self.atom,)))
        return {self.variable: own, self.twin: own and inverse(own)}

    def term(self, column: int, term_of: Callable[[int], Term], fresh: Iterator[Var]) -> Term:
        if column == self.variable:
            return term_of(self.atom)
        return term_of(self.atom).args[0] if self.twin_of is None else term_of(self.twin_of)


@dataclass(slots=True)
class Flip(Step):
    """Restates an inverse through its twin. This pays if the key holds a variable to solve for."""

    twin: Twin

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        self.twin.restate(state, self.why)
        return (state,)

    def words(self, say: Printer) -> str:
        atom = say.column(self.twin.atom)
        return f"solve for {say.column(self.twin.twin)} as the inverse of {atom}"


@dataclass(slots=True)
class Orient(Step):
    """Splits on which of the atom and its twin has inv on top, and so is rigid."""

    twin: Twin

    def width(self) -> int:
        return 2

    def cases(self, state: State) -> Iterator[State]:
        for flipped, why in state.split(2, self.why):
            if flipped:
                self.twin.restate(state, why)
            state.rigid[self._rigid(flipped)] = why
            yield state

    def _rigid(self, case: int) -> int:
        return self.twin.twin if case else self.twin.atom

    def words(self, say: Printer) -> str:
        either = f"either {say.column(self.twin.atom)} or {say.column(self.twin.twin)}"
        return f"{either} normalizes to inv(...)"

    def case_words(self, say: Printer, number: int) -> str:
        return f"{say.column(self._rigid(number))} normalizes to inv(...)"


class Inverses(Kind):
    loose = True

    def __init__(self) -> None:
        self._twins: dict[int, Twin] = {}  # Shared by all branches.

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        key = vectors[term.args[0]]
        if len(key) == 1 and columns.heads.get(min(key)) == INVERSE:
            return columns.args[min(key)][0]
        return columns.define(position, INVERSE, [key], self.loose)

    def restate(self, state: State, atom: int) -> Step | None:
        # A twin is flipped back only by `Orient`, or the search would not end.
        is_twin = isinstance(state.columns.origins.get(atom), Twin)
        if not is_twin and min(state.arguments(atom)[0], default=0) < 0:
            return Flip(state.why_atoms([atom]), self._twin(state.columns.lasting(), atom))
        return None

    def make_rigid(self, state: State, atom: int) -> Step:
        return Orient(state.why_atoms([atom]), self._twin(state.columns.lasting(), atom))

    def _twin(self, columns: Columns, atom: int) -> Twin:
        if atom not in self._twins:
            variable, twin = columns.new_variable(), columns.spare()
            columns.define(twin, INVERSE, [frozenset((variable,))], self.loose)
            origin = columns.origins.get(atom)
            twin_of = origin.atom if isinstance(origin, Twin) else None
            self._twins[atom] = Twin(atom, columns.args[atom][0], variable, twin, twin_of)
            columns.origins[variable] = columns.origins[twin] = self._twins[atom]
        return self._twins[atom]

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        return inverse(args[0])
