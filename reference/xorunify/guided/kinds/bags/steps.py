"""The steps on bags: find a system's parts, decide each part, and gather them into unknowns."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xorunify.guided.bits import bit_set, members
from xorunify.guided.columns import Head, Vector
from xorunify.guided.kinds.bags.sharing import Notes, Parts, Sharing
from xorunify.guided.pairing import OnRigidAtoms
from xorunify.guided.printer import MOST_LISTED, Printer, listed
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.terms.term import App, Term, xor

_MARK = "+"  # No symbol contains this sign, so no other atom has the head of a bag.


def head_of(symbol: str) -> Head:
    return symbol + _MARK, -1


def symbol_of(head: Head) -> str:
    return head[0].removesuffix(_MARK)


def notes_of(state: State) -> Notes:
    return state.noted(Notes) or Notes()


@dataclass(slots=True)
class Share(OnRigidAtoms):
    """The counts of each element solve the system, and so are a sum of minimal solutions."""

    parts: Parts
    after: Notes

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        merged, systems, _, columns = self.after
        state.note(Notes(merged, systems, self.parts.undecided(), columns))
        return (state,)

    def words(self, say: Printer) -> str:
        self.introduce(say)
        system, count = self.parts.system, len(self.parts.solutions)
        rows = (self._equation(say, row) for row in system.counts)
        equations = listed(rows, len(system.counts), " and ")
        ways = {0: "no way", 1: "1 way"}.get(count, f"{count:,} ways")
        return f"{equations}, where an element can occur in {ways}"

    def _equation(self, say: Printer, counts: list[int]) -> str:
        system = self.parts.system
        sides = []
        for sign in 1, -1:
            pairs = zip(system.unknowns, counts, strict=True)
            vectors = [u.vector for u, n in pairs for _ in range(min(n * sign, 100))]
            sides.append(say.text(_bag(say, system.head, vectors)) if vectors else "nothing")
        return " = ".join(sides)


@dataclass(slots=True)
class OnParts(Step):
    """A step that fills a part. The part equals the singles that hold it, or else `variable`."""

    sharing: Sharing
    variable: int

    def fill(self, state: State, sharing: Sharing, part: int, why: Why) -> None:
        unknowns = sharing.parts.system.unknowns
        singles = [unknowns[single].vector for single in sharing.parts.singles_in(part)]
        if not singles:
            state.added[self.variable] = sharing.why
        for other in singles[1:]:
            state.assume(singles[0] ^ other, why)
        vector = singles[0] if singles else frozenset((self.variable,))
        merged, systems, _, columns = notes_of(state)
        state.note(Notes(merged, systems, sharing.with_filled(part, vector), columns + 1))

    def holders(self, say: Printer, part: int) -> str:
        unknowns = self.sharing.parts.system.unknowns
        solution = Counter(self.sharing.parts.solutions[part])
        names = (
            say.sum(unknowns[j].vector) + f" ({n} times)" * (n > 1) for j, n in solution.items()
        )
        return listed(names, len(solution), " and ")

    def filled_words(self, say: Printer, part: int) -> str:
        if self.sharing.parts.singles_in(part):
            return f"{self.holders(say, part)} share an element"
        return f"{self.holders(say, part)} share {say.text(say.name(self.variable))}"


@dataclass(slots=True)
class Feed(OnParts):
    """No unknown is empty. Each case assumes that its part is the unknown's first filled one."""

    unknown: int
    parts: list[int]

    def width(self) -> int:
        return len(self.parts)

    def cases(self, state: State) -> Iterator[State]:
        for number, why in state.split(len(self.parts), self.why):
            sharing = self.sharing.with_empty(bit_set(self.parts[:number]), why)
            self.fill(state, sharing, self.parts[number], why)
            yield state

    def words(self, say: Printer) -> str:
        unknown = say.sum(self.sharing.parts.system.unknowns[self.unknown].vector)
        if len(self.parts) == 1:
            return f"{unknown} is not empty, so {self.case_words(say, 0)}"
        if self.parts:
            return f"{unknown} is not empty, and has {len(self.parts):,} ways to hold an element"
        return f"fails: {unknown} would be empty"

    def case_words(self, say: Printer, number: int) -> str:
        return self.filled_words(say, self.parts[number])


@dataclass(slots=True)
class Decide(OnParts):
    """Decides the open parts, which no unknown needs: all are empty, or one is the first filled.

    This is one wide split. A binary split for each part would save so many states as to fill the
    memory.
    """

    def width(self) -> int:
        return self.sharing.open.bit_count() + 1

    def cases(self, state: State) -> Iterator[State]:
        before = self.sharing.open
        for number, why in state.split(self.width(), self.why):
            if number:
                before ^= 1 << (part := before.bit_length() - 1)
                self.fill(state, self.sharing.with_empty(before, why), part, why)
            else:
                state.note(notes_of(state)._replace(sharing=self.sharing.with_empty(before, why)))
            yield state

    def words(self, say: Printer) -> str:
        if self.width() > 2:
            return f"there are {self.width() - 1:,} more ways to share a part"
        return f"{self.holders(say, self.sharing.open.bit_length() - 1)} may share a part"

    def case_words(self, say: Printer, number: int) -> str:
        if number:
            return self.filled_words(say, [*members(self.sharing.open)][-number])
        return "none is taken" if self.width() > 2 else "they do not"


class Gathered(NamedTuple):
    """An unknown equals its only filled part, or else the new bag `atom` of all their copies."""

    unknown: int
    atom: int
    parts: list[Vector]


@dataclass(slots=True)
class Gather(Step):
    """Adds a row for each of these unknowns, now that all their parts are decided."""

    sharing: Sharing
    gathered: list[Gathered]

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        system = self.sharing.parts.system
        for unknown, atom, parts in self.gathered:
            value = parts[0]
            if len(parts) > 1:
                value = state.columns.define(atom, system.head, parts, loose=False)
                state.added[atom] = self.why
            state.assume(system.unknowns[unknown].vector ^ value, self.why)
        done = {unknown for unknown, _, _ in self.gathered}
        waiting = tuple([unknown for unknown in self.sharing.waiting if unknown not in done])
        merged, systems, _, columns = notes_of(state)
        sharing = self.sharing._replace(waiting=waiting)
        state.note(Notes(merged, systems, sharing, columns + len(done)))
        return (state,)

    def words(self, say: Printer) -> str:
        system = self.sharing.parts.system
        said: list[str] = []
        for unknown, atom, parts in self.gathered:
            say.terms[atom] = _bag(say, system.head, parts)
            if len(said) < MOST_LISTED:
                said.append(f"{say.sum(system.unknowns[unknown].vector)} is {say.column(atom)}")
        return "so " + listed(said, len(self.gathered), ", ")


def _bag(say: Printer, head: Head, vectors: list[Vector]) -> Term:
    terms = [xor(*map(say.term, sorted(vector))) for vector in vectors]
    return terms[0] if len(terms) == 1 else App(symbol_of(head), *terms)
