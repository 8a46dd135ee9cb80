"""The steps on powers. They rest on the fact that s^D = s only if the offset D is zero."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.powers.links import End, Exponents, Factor, Path, end, follow, start
from xorunify.guided.printer import MOST_LISTED, Printer, listed
from xorunify.guided.rows import Why
from xorunify.guided.state import AtMost, State
from xorunify.guided.step import Step


@dataclass(slots=True)
class Level(Step):
    """A path with offset zero has equal ends."""

    path: Path

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        state.agenda.pop()
        state.add(start(self.path).vector ^ end(self.path).vector, self.why)
        return (state,)

    def words(self, say: Printer) -> str:
        return f"{_ends(say, self.path)}, since the exponents between them cancel"


@dataclass(slots=True)
class Bases(Step):
    """A path between two sums of rigid atoms has equal ends: an orbit has one base."""

    path: Path
    bases: tuple[Vector, Vector]

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        state.agenda.pop()
        state.assume(start(self.path).vector ^ end(self.path).vector, self.why)
        return (state,)

    def words(self, say: Printer) -> str:
        return f"{_ends(say, self.path)}, since they are the bases of equal powers"


@dataclass(slots=True)
class Loop(Step):
    """A path with equal ends has offset zero, so `factor` equals one of the opposite sign."""

    path: Path
    exponents: Exponents
    factor: Factor
    partners: list[Factor]

    def width(self) -> int:
        return len(self.partners)

    def cases(self, state: State) -> Iterator[State]:
        rows = [self.factor.vector ^ partner.vector for partner in self.partners]
        for number, why in state.split(len(rows), self.why):
            for earlier in rows[:number]:
                state.keep_apart(earlier, why)
            state.assume(rows[number], why)
            # If the row needs a split, the loop would be seen again before the row takes effect.
            if (reduced := state.rows.reduce(rows[number])) and min(reduced) >= 0:
                state.agenda.pop()
            yield state

    def words(self, say: Printer) -> str:
        base = say.text(start(self.path).term)
        must = f"to lead from {base} back to itself, {_quotient(say, self.exponents)} must be 1"
        if not self.partners:
            return f"fails: {must}, but it has more factors on one side than on the other"
        return f"{must}, so {self.alternatives(say)}"

    def case_words(self, say: Printer, number: int) -> str:
        return _same(say, self.factor, self.partners[number])


@dataclass(slots=True)
class Compare(Step):
    """Splits on whether two factors differ or are equal."""

    first: Factor | End
    second: Factor | End

    def width(self) -> int:
        return 2

    def cases(self, state: State) -> Iterator[State]:
        row = self.first.vector ^ self.second.vector
        for equal, why in state.split(2, self.why):
            (state.assume if equal else state.keep_apart)(row, why)
            yield state

    def words(self, say: Printer) -> str:
        return f"{_same(say, self.first, self.second)} or not: as exponents, they might cancel"

    def case_words(self, say: Printer, number: int) -> str:
        if number:
            return _same(say, self.first, self.second)
        return f"{say.text(self.first.term)} != {say.text(self.second.term)}"


@dataclass(slots=True)
class Least(Step):
    """Splits on which of these nodes is the least of their orbit."""

    nodes: list[End]

    def width(self) -> int:
        return len(self.nodes)

    def cases(self, state: State) -> Iterator[State]:
        for number, why in state.split(len(self.nodes), self.why):
            low = self.nodes[number]
            others = (high for high in self.nodes if high is not low)
            state.order += tuple(AtMost(low.vector, high.vector, why) for high in others)
            yield state

    def words(self, say: Printer) -> str:
        nodes = listed((say.text(node.term) for node in self.nodes), len(self.nodes), ", ")
        return f"{nodes} are powers of each other, and one is the smallest"

    def case_words(self, say: Printer, number: int) -> str:
        return f"{say.text(self.nodes[number].term)} is the smallest"


def for_path(
    state: State, path: Path, for_loop: Callable[[State, Path, Exponents, Why], Step | None]
) -> Step | None:
    """Returns the step for a path that `Orbits` found, or None if it says nothing new by now."""
    rows, first, last = state.rows, start(path).vector, end(path).vector
    exponents, why = follow(path, rows, {})
    if not rows.reduce(first ^ last):
        return for_loop(state, path, exponents, why | rows.why(first ^ last)) if exponents else None
    if not exponents:
        return Level(why, path)
    bases = rows.reduce(first), rows.reduce(last)
    why |= rows.why(first) | rows.why(last) | state.why_atoms(bases[0] | bases[1])
    return Bases(why, path, bases)


def loop(state: State, path: Path, exponents: Exponents, why: Why) -> Loop:
    if sum(n for _, n in exponents):  # No pairing of factors can change that sum.
        return Loop(why, path, exponents, exponents[0][0], [])
    sides = [k for k, n in exponents if n < 0], [k for k, n in exponents if n > 0]

    def promise(entry: tuple[Factor, int]) -> tuple[bool, int]:
        """A factor that holds no variable is the likeliest to fail early."""
        return min(state.rows.reduce(entry[0].vector), default=0) < 0, len(sides[entry[1] < 0])

    factor, n = min(exponents, key=promise)
    return Loop(why, path, exponents, factor, sides[n < 0])


def _ends(say: Printer, path: Path) -> str:
    return f"{say.text(start(path).term)} = {say.text(end(path).term)}"


def _same(say: Printer, first: Factor | End, second: Factor | End) -> str:
    text = f"{say.text(first.term)} = {say.text(second.term)}"
    say.cases[first.vector ^ second.vector] = text
    return text


def _quotient(say: Printer, exponents: Exponents) -> str:
    def product(sign: int) -> list[str]:
        terms = [k.term for k, n in exponents for _ in range(min(n * sign, MOST_LISTED))]
        return [f"({say.text(t)})" if t.args else say.text(t) for t in terms]

    above, below = product(1) or ["1"], product(-1)
    return listed([listed(above, len(above), " * "), *below], 1 + len(below), " / ")
