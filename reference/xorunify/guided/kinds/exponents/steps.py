"""The steps that Diffie-Hellman adds to those in `powers/steps.py`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xorunify.guided.columns import Head, Vector
from xorunify.guided.kinds.powers.links import End, Exponents, Factor, Link, Path, end, start
from xorunify.guided.kinds.powers.steps import Compare
from xorunify.guided.kinds.products.relations import Relation, relate
from xorunify.guided.printer import Printer, listed
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.terms.names import FIXED
from xorunify_normalize.terms.term import NEUTRAL, Term, mult, recip

FIXED_HEAD: Head = (FIXED, 0)
_MOST_COPIES = 100  # An explanation is cut off before it shows more copies of one factor.


class Notes(NamedTuple):
    """The links that a branch has added, and those that it has dropped, named by their powers."""

    added: tuple[Link, ...] = ()
    dropped: frozenset[Vector] = frozenset()


def notes_of(state: State) -> Notes:
    return state.noted(Notes) or Notes()


def _product(exponents: Exponents) -> Term:
    copies = [(k.term, n) for k, n in exponents for _ in range(min(abs(n), _MOST_COPIES))]
    return mult(*(k for k, n in copies if n > 0), *(recip(k) for k, n in copies if n < 0))


@dataclass(slots=True)
class Fixed(Step):
    """Each path starts at neutral, whose atom is given, and so it ends at neutral too."""

    moves: list[tuple[Path, int]]

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        for path, _ in self.moves:
            state.assume(start(path).vector ^ end(path).vector, self.why)
        return (state,)

    def words(self, say: Printer) -> str:
        ends = listed((say.text(end(path).term) for path, _ in self.moves), len(self.moves), " = ")
        return f"{ends} = {say.text(NEUTRAL)}, which equals all its powers"


@dataclass(slots=True)
class Returns(Step):
    """A path with equal ends has the offset 1, or else it starts at neutral, the new `atom`.

    The second case is left out if the start is known to be `plain`, a sum of other rigid atoms.
    """

    path: Path
    exponents: Exponents
    atom: int
    plain: Vector | None

    def width(self) -> int:
        return 2 if self.plain is None else 1

    def cases(self, state: State) -> Iterator[State]:
        for is_neutral, why in state.split(self.width(), self.why):
            state.agenda.pop()
            if is_neutral:
                state.columns.guessed.add(self.atom)
                state.added[self.atom] = why
                neutral = state.columns.define(self.atom, FIXED_HEAD, [], loose=False)
                state.add(start(self.path).vector | neutral, why)
            else:
                terms = [(factor.vector, n) for factor, n in self.exponents]
                relate(state, Relation(terms, {self.atom: 1}, why))
                added, dropped = notes_of(state)
                state.note(Notes(added, dropped | {self.path[0][0].power.vector}))
            yield state

    def words(self, say: Printer) -> str:
        say.terms[self.atom] = NEUTRAL
        base = say.text(start(self.path).term)
        return f"to lead from {base} back to itself, {self.alternatives(say)}"

    def case_words(self, say: Printer, number: int) -> str:
        if number:
            return f"{say.text(start(self.path).term)} = {say.text(NEUTRAL)}"
        return f"{say.text(_product(self.exponents))} = 1"


@dataclass(slots=True)
class Moves(Compare):
    """Splits on whether the root of an orbit, `first`, differs from a node or equals it."""

    def words(self, say: Printer) -> str:
        return f"{self.case_words(say, 1)} or not: the exponent between them might do nothing"

    def case_words(self, say: Printer, number: int) -> str:
        equal = say.case(self.second.vector, self.first.vector)
        return equal if number else f"{say.text(self.second.term)} != {say.text(self.first.term)}"


@dataclass(slots=True)
class Shorten(Step):
    """Names a path's offset by a new variable. One link with that replaces the path's last link."""

    path: Path
    exponents: Exponents
    exponent: int
    power: int

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        exponent, power = frozenset((self.exponent,)), frozenset((self.power,))
        state.columns.guessed |= exponent | power
        state.added[self.exponent] = state.added[self.power] = self.why
        terms = [(exponent, 1), *((factor.vector, -n) for factor, n in self.exponents)]
        relate(state, Relation(terms, {self.exponent: 1}, self.why))
        state.add(end(self.path).vector | power, self.why)
        factor = Factor(self.power, 1, exponent, _product(self.exponents))
        link = Link(start(self.path), End(power, end(self.path).term), [factor], self.why)
        added, dropped = notes_of(state)
        state.note(Notes((*added, link), dropped | {self.path[-1][0].power.vector}))
        return (state,)

    def words(self, say: Printer) -> str:
        say.terms[self.exponent] = _product(self.exponents)
        say.terms[self.power] = end(self.path).term
        base = say.text(start(self.path).term)
        return f"{say.column(self.power)} is {base} raised to {say.column(self.exponent)}"
